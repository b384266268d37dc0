"""What stands in place of a figure that the data cannot give."""

from confirm_app.engine.method import Record


class Lacking(Record, frozen=True):
    needs: str

    def __str__(self) -> str:
        return f"Not enough data: it needs {self.needs}."
