"""Names and comments as laboratories write them stay text, and push nothing out of sight."""

import pytest
from django.conf import settings

from confirm_app.actions.batches import describe_batch, reprocess_batch
from confirm_app.actions.corrections import correct_result
from confirm_app.actions.injections import update_injections
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.table import LeftOut
from tests.support.batches import processed, result_of, submitted

pytestmark = pytest.mark.django_db(transaction=True)
NAME = '<i>Δ9</i> "2,4-D" ' + "_".join(["20240611_URINE_CONFIRMATION_REINJECTION"] * 3)
COMMENT = "<i>See</i> " + r"\\FILESERVER\INSTRUMENTS\TRIPLE_QUADRUPOLE_2\MAINTENANCE_RECORDS" * 3
TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll(".panel, .table-scroll")]
    .filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.innerText.slice(0, 40))"""


def test_long_names_with_markup_on_the_supervisors_pages(page, live_server, client, analyst, supervisor, demo):
    result = result_of(demo, "SIM-1004", "Salbutamol")
    describe_batch(actor=analyst, batch=demo, name=NAME)
    changes = {result.injection_id: {"name": NAME, "sample_id": NAME}}
    update_injections(actor=analyst, batch=demo, changes=changes, why=COMMENT)
    reprocess_batch(actor=analyst, batch=processed(demo), why=COMMENT)
    result = result_of(processed(demo), NAME, "Salbutamol")
    decision = Decision(left_out=[LeftOut(1, COMMENT)])
    correct_result(
        actor=analyst, result=result, revision=result.revision, decision=decision, reason="other", comment=COMMENT
    )
    submitted(analyst, demo, [result.injection])

    client.force_login(supervisor)
    session = client.cookies[settings.SESSION_COOKIE_NAME]
    page.context.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])
    page.set_viewport_size({"width": 1366, "height": 768})
    tabs = [f"/batches/{demo.pk}/{tab}/" for tab in ("signoff", "injections", "moved", "reprocess", "reports")]
    for path in [*tabs, "/", "/search/?show=results", "/audit/", "/notifications/"]:
        page.goto(live_server.url + path)
        assert '<i>Δ9</i> "2,4-D"' in page.inner_text("main"), path
        assert page.evaluate(TOO_WIDE) == [], path
