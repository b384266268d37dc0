"""A file that no attempt survives fails alone, and says why."""

import pytest

from tests.support import lab

pytestmark = pytest.mark.slow

FILE = "sample_002.mzML"


@pytest.mark.parametrize(
    ("what", "limit", "cause"),
    [
        ("hang", {"MSCONFIRM_JOB_TIME_LIMIT_S": 15}, "longer than the limit of 15 s"),
        ("hog", {"MSCONFIRM_JOB_MEMORY_LIMIT_MB": 500}, "more memory than the limit of 500 MB"),
        ("crash", {}, "killed or crashed"),
    ],
    ids=["time", "memory", "crash"],
)
def test_a_file_exhausts_its_worker_on_every_try(new_site, saboteur, simulated, what, limit, cause):
    site = new_site(MSCONFIRM_JOB_ATTEMPTS=2, **limit, **saboteur.environment).start()
    saboteur.order(FILE, what)
    batch_id = lab.upload(site, simulated)

    outcome = lab.call(site, "outcome", batch_id)
    assert len(saboteur.victims(FILE)) == 2
    assert (outcome["status"], list(outcome["file_errors"])) == ("in_review", [FILE])
    assert cause in outcome["file_errors"][FILE]
    expected = [[file, name, "inconclusive" if file == FILE else verdict] for file, name, verdict in simulated.verdicts]
    assert sorted(outcome["verdicts"]) == expected

    saboteur.relent(FILE)
    lab.call(site, "process_again", batch_id)
    assert sorted(lab.call(site, "outcome", batch_id)["verdicts"]) == simulated.verdicts
    site.manage("verify_audit")
