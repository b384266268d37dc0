"""One result's bounds, applied to others. The data are simulated."""

import pytest
from django.core.management import call_command

from confirm_app.models import AuditEvent, Change
from tests.support.batches import corrected, result_of, submitted
from tests.views.grid.builders import DRIFTS_MIN, drifting_batch, send, shown

WHY = {"reason": "integration", "comment": "Cut the tail"}


@pytest.fixture
def results(analyst, tmp_path):
    """By injection. That of "late" has bounds from 3.00 to 3.12 min."""
    batch = drifting_batch(analyst, tmp_path)
    corrected(analyst, result_of(batch, "late", "Drug"), bounds_min=(3.0, 3.12))
    return {name: result_of(batch, name, "Drug") for name in DRIFTS_MIN}


def test_bounds_move_by_each_injections_drift(client, results):
    source, batch = results.pop("late"), results["early"].batch
    events = AuditEvent.objects.count()
    preview = send(client, "grid_bounds_preview", *results.values(), source=shown(source)).json()["html"]
    assert AuditEvent.objects.count() == events and "1 other result would be judged again" in preview

    assert send(client, "grid_bounds", *results.values(), source=shown(source), **WHY).json() == {"count": 3}
    for name in results:
        outcome, drift_min = result_of(batch, name, "Drug").current.outcome, DRIFTS_MIN[name] - DRIFTS_MIN["late"]
        assert outcome.decision.bounds_min == pytest.approx((3.0 + drift_min, 3.12 + drift_min), abs=0.004)
        assert "{:.3f} to {:.3f} min".format(*outcome.decision.bounds_min) in preview
    assert Change.objects.filter(comment__startswith="Cut the tail (bounds of injection 3, moved by").count() == 3
    call_command("verify_audit")


def test_a_correction_that_cannot_be_made_is_named_and_stops_all(client, analyst, results):
    blocked = corrected(analyst, results["later"], noise_region_min=(2.7, 2.85))
    source = corrected(analyst, results["late"], bounds_min=(2.75, 3.12))
    for route in ("grid_bounds_preview", "grid_bounds"):
        response = send(client, route, results["early"], blocked, source=shown(source), **WHY)
        assert "Drug in later: the noise region" in response.json()["error"]
    assert not result_of(source.batch, "early", "Drug").manual


def test_what_is_refused(client, analyst, results):
    source, early, batch = results["late"], results["early"], results["early"].batch

    def refusal(*targets, **fields):
        return send(client, "grid_bounds", *targets, **{"source": shown(source), **WHY, **fields}).json()["error"]

    assert "must not be empty" in refusal(early, comment=" ")
    assert "Choose a reason" in refusal(early, reason="")
    assert "same analyte" in refusal(result_of(batch, "early", "Drug-d3"))
    assert "at least one other" in refusal(source)
    assert "changed after you opened" in refusal(early, source=f"{source.pk}:1")
    corrected(analyst, early, no_peak=True)
    assert "changed this result" in refusal(early)
    submitted(analyst, batch)
    assert "locked" in refusal(results["later"])
