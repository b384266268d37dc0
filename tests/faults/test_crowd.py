import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.lab import assert_judged_once, call, simulate, upload
from tests.support.processes import wait_until

pytestmark = pytest.mark.slow

REVIEWERS = 10
FETCH = {"Accept": "application/json"}


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_ten_people_review_while_two_batches_are_processed(new_site, request, tmp_path, database):
    servers = {}
    if database == "postgresql":
        servers["DATABASE_URL"] = request.getfixturevalue("postgresql").new_database()
        servers["REDIS_URL"] = request.getfixturevalue("redis_server").url
    site = new_site(**servers).start()
    reviewed = simulate(tmp_path / "reviewed", samples=6, analytes=REVIEWERS)
    incoming = [simulate(tmp_path / f"incoming{seed}", samples=16, analytes=20, seed=seed) for seed in (1, 2)]
    batch_id = upload(site, reviewed)
    assert_judged_once(site, batch_id, reviewed)
    results = call(site, "sample_results", batch_id)
    sessions = [site.session(f"analyst{number}", "analyst") for number in range(REVIEWERS)]
    processed = False

    def review(number):
        """Each person has an analyte of their own, and goes round it until the other batches are done."""
        session, rng, saved = sessions[number], random.Random(number), 0
        revisions = {pk: 1 for pk, position in results if position == number}
        while not processed or saved < len(revisions):
            pk = rng.choice(list(revisions))
            hold = "withheld" if revisions[pk] % 2 else ""
            correction = {"revision": revisions[pk], "hold": hold, "reason": "other", "comment": "To test."}
            revisions[pk] += 1
            answers = [
                session.get(f"/results/{pk}/"),
                session.post(f"/results/{pk}/correct/", correction, headers=FETCH),
                session.post(f"/results/{pk}/accept/", {"revision": revisions[pk]}, headers=FETCH),
                session.get(f"/batches/{batch_id}/"),
            ]
            assert [answer.status_code for answer in answers] == [200] * 4, [answer.text[:300] for answer in answers]
            saved += 1
        return saved

    with ThreadPoolExecutor(REVIEWERS) as pool:
        reviewers = [pool.submit(review, number) for number in range(REVIEWERS)]
        try:
            ids = [upload(site, simulated) for simulated in incoming]
            api = site.api()
            for pk in ids:
                wait_until(lambda pk=pk: api.get(f"/api/v1/batches/{pk}/").json()["status"] == "in_review", "a batch")
        finally:
            processed = True
        saved = sum(reviewer.result() for reviewer in reviewers)
    for pk, simulated in zip(ids, incoming, strict=True):
        assert_judged_once(site, pk, simulated)  # which also verifies the one chain
    assert call(site, "count_events", "result.corrected") == saved
    assert "Traceback" not in site.output
