"""Putting a simulated batch through a real site, and checking the outcome against its known truth."""

import hashlib
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from confirm_app.simulation import write_batch
from tests.support.processes import wait_until


class Simulated(NamedTuple):
    folder: Path
    verdicts: list[list[str]]  # file, analyte, verdict

    def sha256(self, file):
        return hashlib.sha256((self.folder / file).read_bytes()).hexdigest()


def simulate(folder, **options):
    truths = write_batch(folder, **{"samples": 3, "analytes": 4, **options})
    return Simulated(folder, sorted([truth.file, truth.analyte, truth.verdict] for truth in truths))


def call(site, function, *arguments):
    return site.python(f"from tests.support import inside; result = inside.{function}(*{arguments!r})")


def upload(site, simulated):
    return call(site, "upload", str(simulated.folder))


def assert_judged_once(site, batch_id, simulated):
    """No result is lost, doubled or wrong, and the audit trail verifies."""
    outcome = call(site, "outcome", batch_id)
    assert (outcome["status"], outcome["file_errors"]) == ("in_review", {})
    assert sorted(outcome["verdicts"]) == simulated.verdicts
    assert (outcome["most_revisions"], outcome["times_judged"]) == (1, 1)
    site.manage("verify_audit")
    return outcome


def post_method(api, simulated, name="Simulated"):
    with (simulated.folder / "method.csv").open("rb") as file:
        response = api.post("/api/v1/methods/", {"name": name, "standard": "wada-td2023idcr"}, files={"file": file})
    assert response.status_code == 201, response.text
    return response.json()["id"]


def post_batch(api, simulated, method_id):
    """Returns the response."""
    with ExitStack() as stack:
        paths = [simulated.folder / "sequence.csv", *sorted(simulated.folder.glob("*.mzML"))]
        files = [("files", stack.enter_context(path.open("rb"))) for path in paths]
        return api.post("/api/v1/batches/", {"name": "Simulated", "method": method_id}, files=files)


def await_results(api, response, simulated):
    """Follows an accepted upload over the API, checks its verdicts and returns its results."""
    assert response.status_code == 202, response.text
    path = f"/api/v1/batches/{response.json()['id']}/"
    wait_until(lambda: api.get(path).json()["status"] not in ("queued", "processing"), "the batch", interval_s=0.5)
    results, following = [], f"{path}results/"
    while following:
        page = api.get(following).json()
        results, following = results + page["results"], page["next"]
    assert sorted([r["file"], r["analyte"], r["verdict"]] for r in results if r["verdict"]) == simulated.verdicts
    return results
