from pathlib import Path

import psutil
import pytest

from tests.support.processes import wait_until


class Saboteur:
    """See saboteur/sitecustomize.py."""

    def __init__(self, folder, simulated):
        folder.mkdir()
        self.folder, self.simulated = folder, simulated
        self.environment = {"PYTHONPATH": Path(__file__).parent / "saboteur", "SABOTAGE_FOLDER": folder}

    def order(self, file, what):
        (self.folder / self.simulated.sha256(file)).write_text(what)

    def relent(self, file):
        (self.folder / self.simulated.sha256(file)).unlink()

    def victims(self, file):
        return [int(path.suffix[1:]) for path in self.folder.glob(f"{self.simulated.sha256(file)}.*")]

    def await_victim(self, file):
        """The process that now has the file in hand."""
        return psutil.Process(wait_until(lambda: self.victims(file), f"a worker to open {file}")[0])


@pytest.fixture
def saboteur(tmp_path, simulated):
    return Saboteur(tmp_path / "sabotage", simulated)


@pytest.fixture
def own_postgresql():
    """A server that the test may stop."""
    from tests.support.servers import PostgreSQL

    server = PostgreSQL().start()
    yield server
    server.remove()
