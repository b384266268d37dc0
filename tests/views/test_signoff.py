import re
from urllib.parse import urljoin

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from confirm_app.engine.table import LeftOut
from confirm_app.models import Comment, Signature
from confirm_app.queries import signing_summary
from tests.support.batches import approved, corrected, result_of, review_all, simulated_batch, submitted
from tests.support.users import PASSWORD, give_second_factor, make_user

pytestmark = pytest.mark.django_db


def digest_on(page):
    return re.search(r'name="digest" value="(\w+)"', page.text)[1]


def status_of(batch):
    batch.refresh_from_db()
    return batch.status


def test_an_unreviewed_batch_offers_no_signature(client, analyst, demo):
    client.force_login(analyst)
    page = client.get(f"{demo.path}signoff/submit/")
    assert "not reviewed yet" in page.text
    assert 'name="password"' not in page.text


def test_submitting_needs_the_password_and_the_page_as_it_was_drawn(client, analyst, demo):
    client.force_login(analyst)
    review_all(analyst, demo)
    address = f"{demo.path}signoff/submit/"
    digest = digest_on(client.get(address))
    assert client.post(address, {"digest": digest, "password": "wrong"}).status_code >= 400
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), hold="withheld")
    review_all(analyst, demo)
    stale = client.post(address, {"digest": digest, "password": PASSWORD})
    assert stale.status_code == 409
    assert "Something changed" in stale.text
    assert not Signature.objects.exists()
    client.post(address, {"digest": digest_on(stale), "password": PASSWORD})
    assert status_of(demo) == "submitted"


def test_one_sample_is_signed_ahead_of_the_rest(client, analyst, supervisor, demo):
    urgent = demo.injections.get(name="SIM-1001")
    review_all(analyst, demo, [urgent])
    client.force_login(analyst)
    address = f"{demo.path}signoff/submit/?injection={urgent.pk}"
    overview = client.get(f"{demo.path}signoff/").text
    assert address in overview
    assert "Submit SIM-1002 alone" not in overview
    client.post(address, {"digest": digest_on(client.get(address)), "password": PASSWORD})
    assert list(demo.injections.exclude(signoff="in_review")) == [urgent]
    assert status_of(demo) == "in_review"


def test_the_supervisor_sees_identifications_then_changes_before_and_after(client, analyst, supervisor, demo):
    corrected(analyst, result_of(demo, "SIM-1004", "Salbutamol"), left_out=[LeftOut(1, "<b>Co-elution</b>")])
    submitted(analyst, demo)
    client.force_login(supervisor)
    text = client.get(f"{demo.path}signoff/").text
    identifications, rest = text.split("<h2>Manual changes</h2>")
    changes, exclusions = rest.split("<h2>Exclusions</h2>")
    assert "Clenbuterol" in identifications.split("<h2>Identifications</h2>")[1]
    assert re.search(r"Not identified.*Identified", changes, re.DOTALL)
    assert "166.1 left out: &lt;b&gt;Co-elution" in exclusions


def test_approval_asks_for_the_second_factor(client, analyst, supervisor, demo):
    submission, code = submitted(analyst, demo), give_second_factor(supervisor)
    client.force_login(supervisor)
    page = client.get(f"{demo.path}signoff/")
    assert 'name="code"' in page.text
    form, address = {"digest": digest_on(page), "password": PASSWORD}, f"/submissions/{submission.pk}/approve/"
    assert client.post(address, form).status_code >= 400
    assert status_of(demo) == "submitted"
    done = client.post(address, form | {"code": code()}, follow=True)
    assert status_of(demo) == "approved"
    assert "Approved by <strong>supervisor</strong>" in done.text


def test_the_submitter_is_offered_no_approval(client, supervisor, demo):
    submitted(supervisor, demo)
    client.force_login(supervisor)
    text = client.get(f"{demo.path}signoff/").text
    assert "someone else must approve" in text
    assert "Sign and approve" not in text


def test_single_results_are_returned_whether_listed_or_not(client, analyst, supervisor, demo):
    submission = submitted(analyst, demo)
    listed, unlisted = result_of(demo, "SIM-1001", "Clenbuterol"), result_of(demo, "SIM-1005", "Ostarine")
    client.force_login(supervisor)
    form = {
        f"result-{listed.pk}": "Check the bounds.",
        "other_injection": unlisted.injection_id,
        "other_analyte": unlisted.position,
        "other_comment": "Look again.",
    }
    client.post(f"/submissions/{submission.pk}/return/", form)
    assert dict(Comment.objects.values_list("result", "text")) == {
        listed.pk: "Check the bounds.",
        unlisted.pk: "Look again.",
    }
    assert set(demo.results.filter(review="returned")) == {listed, unlisted}
    assert status_of(demo) == "in_review"


def test_a_refused_amendment_keeps_its_reason_but_not_the_password(client, analyst, supervisor, demo):
    approved(analyst, supervisor, demo)
    client.force_login(supervisor)
    address = f"{demo.path}signoff/amend/"
    refused = client.post(address, {"reason": "The <lot> was wrong.", "password": "not-my-password"})
    assert "The &lt;lot&gt; was wrong." in refused.text
    assert "not-my-password" not in refused.text
    assert status_of(demo) == "approved"
    client.post(address, {"reason": "The lot was wrong.", "password": PASSWORD})
    assert status_of(demo) == "in_review"


def test_the_queries_do_not_grow_with_the_batch(client, analyst):
    client.force_login(make_user("supervisor"))
    counts = []
    for samples, analytes in ((2, 6), (2, 6), (6, 12)):
        batch, _ = simulated_batch(analyst, samples=samples, analytes=analytes)
        submitted(analyst, batch)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(f"{batch.path}signoff/").status_code == 200
        counts.append(len(queries))
    assert counts[1] == counts[2]  # the first request also starts the session's clock


def test_a_warning_that_every_result_has_is_shown_once(client, analyst):
    batch, _ = simulated_batch(analyst, standard="aorc-2016")  # with no record of the reference material
    client.force_login(analyst)
    page = client.get(f"{batch.path}signoff/submit/")
    assert len(page.context["summary"].identifications) > 1
    assert page.text.count("source and lot are not recorded") == 1


@pytest.fixture
def two_submissions(analyst, demo):
    return [submitted(analyst, demo, [demo.injections.get(name=name)]) for name in ("SIM-1001", "SIM-1002")]


def followed(client, page, path):
    """Opens each link that an XPath finds, as a browser would from that page."""
    addresses = html.fromstring(page.text).xpath(f"{path}/@href")
    return [client.get(urljoin(page.request["PATH_INFO"], address)) for address in addresses]


def test_each_row_at_home_leads_to_its_own_submission(client, supervisor, two_submissions):
    client.force_login(supervisor)
    pages = followed(client, client.get("/"), "//a[.='Approve…']")
    assert [digest_on(page) for page in pages] == [submission.digest for submission in two_submissions]


def test_links_still_work_after_a_wrong_password(client, analyst, supervisor, demo, two_submissions, monkeypatch):
    monkeypatch.setattr(signing_summary, "ROWS_A_PAGE", 1)
    rest = submitted(analyst, demo)
    client.force_login(supervisor)
    refused = client.post(f"/submissions/{rest.pk}/approve/", {"digest": rest.digest, "password": "wrong"})
    tabs = followed(client, refused, "//nav[@aria-label='Submissions']/a")
    assert [page.status_code for page in tabs] == [200, 200, 200]
    assert [digest_on(page) for page in tabs] == [submission.digest for submission in (*two_submissions, rest)]
    [second] = followed(client, refused, "//a[@rel='next']")
    assert (digest_on(second), second.context["summary"].page.number) == (rest.digest, 2)
