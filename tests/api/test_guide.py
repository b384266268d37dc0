"""The manual's client and pages, against a running site and its worker."""

import csv
import io
import runpy

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader
from standardwebhooks import WebhookVerificationError

from tests.support import lab
from tests.support.api import WADA, verdicts_of
from tests.support.browser import assert_accessible
from tests.support.processes import ROOT, wait_until
from tests.support.receiver import receiving
from tests.support.site import Site

guide = runpy.run_path(str(ROOT / "docs" / "lims_client.py"))
APPROVE = """
    from confirm_app.models import Batch
    from tests.support.batches import approved
    from tests.support.users import make_user
    approved(make_user("analyst"), make_user("supervisor"), Batch.objects.get())
"""


@pytest.fixture(scope="module")
def receiver():
    with receiving() as receiver:
        yield receiver


@pytest.fixture(scope="module")
def live(receiver, tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"), MSCONFIRM_WEBHOOK_HOSTS=receiver.host)
    try:
        yield site.start()
    finally:
        site.stop()


def test_the_round_trip(live, receiver, page, simulated):
    live.log_in(page, "admin")
    page.goto(f"{live.url}/webhooks/")
    page.get_by_label("Name").fill("LIMS")
    page.get_by_label("Address").fill(receiver.url)
    page.get_by_role("button", name="Add the webhook").click()
    secret = page.get_by_label("Signing secret").input_value()
    receiver.answers = [503]  # the worker has to come back to the first event

    client = guide["Client"](live.url, live.create_user("lims"))
    client.session.trust_env = False
    method = client.create_method("Panel", WADA, simulated.folder / "method.csv")
    rows = csv.DictReader((simulated.folder / "sequence.csv").read_text("utf-8").splitlines())
    worklist = [{"file": r["file"], "name": r["name"], "role": r["role"], "sample_id": f"L-{r['order']}"} for r in rows]
    batch, again = (client.submit("Monday", method, worklist, simulated.folder, order="4471") for _ in range(2))
    assert (again, client.wait(batch)["status"]) == (batch, "in_review")
    assert (list(client.results(state="approved")), client.feed()) == ([], ([], "0"))

    live.python(APPROVE)
    samples = sum(row["role"] == "sample" for row in worklist)
    wait_until(lambda: len(receiver.messages) == 3 + samples, "the webhooks")
    events = [guide["read_webhook"](secret, message.headers, message.body) for message in receiver.messages]
    expected = ["batch.approved", "batch.processed", "batch.processed", *["conclusion.approved"] * samples]
    assert sorted(event["type"] for event in events) == expected
    assert client.feed()[0] == [event for event in events if event["type"] == "batch.approved"]
    with pytest.raises(WebhookVerificationError):
        guide["read_webhook"](secret, receiver.messages[0].headers, receiver.messages[0].body + b" ")

    results = list(client.results(batch=batch, state="approved", page_size=10))
    assert verdicts_of(results) == simulated.verdicts and all(result["approved"] for result in results)
    assert "Monday" in PdfReader(io.BytesIO(client.pdf(batch))).pages[0].extract_text()
    with pytest.raises(guide["ApiError"], match="400: verdict"):
        list(client.results(verdict="positive"))

    page.get_by_role("link", name="Refresh").click()
    expect(page.get_by_text("HTTP 503").first).to_be_attached()
    assert_accessible(page)


def test_the_documentation_page_needs_nothing_from_outside(live, page):
    page.goto(f"{live.url}/api/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.get_by_label("auth-bearer-value").fill(live.create_user("lims"))
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("List standards", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("reading_version")


def test_trying_a_form_out_sends_only_what_was_typed(live, page, simulated):
    method_id = lab.post_method(live.api(), simulated, name="Tried out")
    page.goto(f"{live.url}/api/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.get_by_label("auth-bearer-value").fill(live.create_user("lims"))
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("Create batch", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.locator("tr[data-property-name=name] input").fill("Tried out")
    page.locator("tr[data-property-name=method] input").fill(str(method_id))
    page.locator("tr[data-property-name=start] select").select_option("false")
    page.locator("tr[data-property-name=files] button").click()
    page.locator("input[type=file]").set_input_files(simulated.folder / "sample_002.mzML")
    page.wait_for_timeout(500)  # Swagger UI takes typed text after a pause
    with page.expect_response("**/api/v1/batches/") as answered:
        page.get_by_role("button", name="Execute").click()
    batch = answered.value.json()
    assert answered.value.status == 201, batch
    assert not any(batch[field] for field in ("material_lot", "material_source", "material_kind"))
    assert [injection["file"] for injection in batch["injections"]] == ["sample_002.mzML"]
