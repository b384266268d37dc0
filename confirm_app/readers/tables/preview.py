"""What was made of a list so far, and what the user must still settle."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import Analyte, Level, SequenceEntry
from confirm_app.readers.tables.columns import Field

MAX_FAULTS = 200


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    options: dict[str, str]  # value -> label
    answer: str | None
    place: str = ""
    remedy: str = ""  # how to settle it in the file itself

    def as_fault(self) -> Fault:
        choices = "; ".join(self.options.values())
        return Fault(self.place, f"{self.text} ({choices}) Answer in the import preview, or {self.remedy}.")


@dataclass
class Preview:
    name: str
    fields: Sequence[Field]  # what the user may map
    answers: Mapping[str, str] = field(default_factory=dict)
    layout: str = ""
    headers: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)  # the first few
    row_count: int = 0
    mapping: dict[str, int] = field(default_factory=dict)  # field name -> index into headers
    questions: list[Question] = field(default_factory=list)  # answered ones too
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    analytes: list[Analyte] = field(default_factory=list)
    entries: list[SequenceEntry] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    code_page: str = ""  # the one that was used or tried; empty for Unicode. The answer "encoding" chooses it
    code_page_note: str = ""  # also among the notes

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.answer is None]

    @property
    def other_notes(self) -> list[str]:
        return [note for note in self.notes if note != self.code_page_note]

    @property
    def ready(self) -> bool:
        return not self.faults and not self.open_questions

    def ask(self, key: str, text: str, options: dict[str, str], *, remedy: str, place: str = "") -> str | None:
        answer = self.answers.get(key) if self.answers.get(key) in options else None
        self.questions.append(Question(key, text, options, answer, place, remedy))
        return answer

    def fault(self, place: str, cause: str) -> None:
        self.faults.append(Fault(place, cause))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def share_code_page(self, other: "Preview") -> None:
        """For a second list on the same page, where one choice serves both."""
        self.notes = self.other_notes
        self.code_page = self.code_page or other.code_page
        self.code_page_note = " ".join(filter(None, (self.code_page_note, other.code_page_note)))

    def order_faults(self) -> None:
        faults = sorted(dict.fromkeys(self.faults), key=_row_number)
        more = [Fault("", f"and {len(faults) - MAX_FAULTS:,} more faults")] if len(faults) > MAX_FAULTS else []
        self.faults = faults[:MAX_FAULTS] + more

    def require_ready(self) -> None:
        if not self.ready:
            raise InputError.of([question.as_fault() for question in self.open_questions] + self.faults, self.name)


def _row_number(fault: Fault) -> int:
    match = re.match(r"row (\d+)", fault.place)
    return int(match[1]) if match else 0


def quoted(text: str) -> str:
    """A cell's text for a message."""
    return repr(text if len(text) <= 60 else text[:60] + "…")


def first_few(items: Iterable[str], separator: str = ", ", most: int = 5) -> str:
    listed = list(items)
    return separator.join(listed[:most]) + "…" * (len(listed) > most)
