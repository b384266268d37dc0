"""A real site with its worker, on SQLite, and the steps that the benchmarks time in it."""

import shutil
import sqlite3
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from benchmarks.bench import WADA, Bench, data_files
from tests.support.site import Site


class Laboratory:
    def __init__(self, site: Site) -> None:
        self.site, self.api, self._methods = site, site.api(), 0
        self.database = sqlite3.connect(site.data / "msconfirm.sqlite3", timeout=60)

    def method(self, folder: Path, standard: str = WADA) -> dict[str, Any]:
        self._methods += 1
        form = {"name": f"Method {self._methods}", "standard": standard}
        lists = {"file": folder / "method.csv", "levels": folder / "levels.csv"}
        files = {field: (path.name, path.read_bytes()) for field, path in lists.items() if path.exists()}
        return answered(self.api.post("/api/v1/methods/", form, files=files))

    def upload(self, folder: Path, worklist: Path | None = None, standard: str = WADA) -> int:
        """Returns the id of a draft with all its files. `worklist` takes the place of the folder's own."""
        form = {
            "name": "Simulated",
            "method": self.method(folder, standard)["id"],
            "start": "false",
            "simulated": "true",
        }
        with ExitStack() as stack:
            paths = [worklist or folder / "sequence.csv", *data_files(folder)]
            files = [("files", stack.enter_context(path.open("rb"))) for path in paths]
            return int(answered(self.api.post("/api/v1/batches/", form, files=files))["id"])

    def process(self, batch_id: int, meanwhile: Callable[[], object] = lambda: None) -> float:
        """Seconds from asking for the start until the batch can be reviewed."""
        start = time.perf_counter()
        answered(self.api.post(f"/api/v1/batches/{batch_id}/start/"))
        self.await_review(batch_id, meanwhile)
        return time.perf_counter() - start

    def await_review(self, batch_id: int, meanwhile: Callable[[], object] = lambda: None) -> None:
        # Asked of the database, since frequent requests would take a core from the workers.
        while (status := self.rows("SELECT status FROM confirm_app_batch WHERE id = ?", batch_id)[0][0]) != "in_review":
            if status == "failed":
                raise RuntimeError(self.site.output)
            meanwhile()
            time.sleep(0.03)
        if errors := self.rows("SELECT error FROM confirm_app_injection WHERE error != ''"):
            raise RuntimeError(errors[0][0])

    def rows(self, query: str, *values: object) -> list[Any]:
        return self.database.execute(query, values).fetchall()


@contextmanager
def laboratory(bench: Bench, jobs: int = 2) -> Iterator[Laboratory]:
    """Its workers have done a small batch, as in a site that has been running for a while."""
    folder = Path(tempfile.mkdtemp(dir=bench.scratch))
    site = Site(folder, MSCONFIRM_WORKER_JOBS=jobs, DATABASE_URL="", REDIS_URL="")
    try:
        lab = Laboratory(site.start())
        with closing(lab.database):
            lab.process(lab.upload(bench.batch("srm", 10, 10)))
            yield lab
    finally:
        site.stop()
        shutil.rmtree(folder)


def answered(response: Any) -> Any:
    if not response.ok:
        raise RuntimeError(f"{response.url} answered {response.status_code}: {response.text[:500]}")
    return response.json() if "json" in response.headers.get("Content-Type", "") else response.content


def milliseconds(request: Callable[[], Any]) -> float:
    start = time.perf_counter()
    answered(request())
    return 1000 * (time.perf_counter() - start)
