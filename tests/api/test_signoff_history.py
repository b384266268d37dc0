from confirm_app.actions import signoff
from tests.support.batches import approved, submitted
from tests.support.peak_tables import WADA
from tests.support.recordings import uploaded
from tests.support.signing import ANALYTE, PRESENT, ours


def test_submissions_tell_of_returned_results_and_of_a_failed_control(api, analyst, supervisor):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", {"Ours": PRESENT, "Reference": PRESENT, "Positive": []})
    signoff.send_back(actor=supervisor, submission=submitted(analyst, batch), results={ours(batch).pk: "The tail"})
    approved(analyst, supervisor, batch, control_reason="Its vial was dry")
    found = [
        (each["returned_results"], each["control_reasons"]) for each in api.every(f"batches/{batch.pk}/submissions/")
    ]
    assert found == [
        ([{"result": ours(batch).pk, "comment": "The tail"}], []),
        ([], [{"name": "supervisor", "reason": "Its vial was dry"}]),
    ]
