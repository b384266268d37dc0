import pytest
from lxml import html

from confirm_app.actions import review, signoff
from confirm_app.actions.batches import create_batch
from confirm_app.models import Batch, Injection
from confirm_app.simulation import write_batch
from tests.support.batch_pages import JSON, MARKUP, logged_in, query_count, text, texts
from tests.support.batches import batch_from, method_from, result_of, simulated_batch, submitted
from tests.support.users import make_user


def section(client, title):
    return texts(client.get("/"), f"//section[header/h2='{title}']")[0]


def test_an_empty_site_tells_each_role_what_to_do(client, analyst, simulated):
    assert "Add users" in text(logged_in(client, make_user("admin")).get("/"))
    assert "once an analyst has uploaded" in text(logged_in(client, make_user("auditor")).get("/"))
    assert "Begin with a method" in text(logged_in(client, analyst).get("/"))
    method_from(analyst, simulated.folder)
    assert "Upload the first batch" in text(client.get("/"))


def test_a_batch_in_review_awaits_analysts_with_its_count(client, analyst, demo):
    # Five samples with a finding, the contaminated blank, and seven analytes in the positive control.
    assert "13 results to look at" in section(logged_in(client, analyst), "Awaiting you")
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    review.accept_result(actor=analyst, result=result, revision=result.revision)
    assert "12 results to look at" in section(client, "Awaiting you")
    assert texts(client.get("/"), "//strong[@class='found']") == ["1"]
    assert "Awaiting you" not in text(logged_in(client, make_user("auditor")).get("/"))


def test_a_submission_awaits_only_those_who_may_approve_it(client, supervisor):
    batch, _ = simulated_batch(supervisor)
    submission, other = submitted(supervisor, batch), make_user("supervisor")
    assert "Nothing is waiting for you" in section(logged_in(client, supervisor), "Awaiting you")
    assert "6 injections submitted by supervisor" in section(logged_in(client, other), "Awaiting you")
    signoff.send_back(actor=other, submission=submission, comment="Look again.")
    assert "Returned" in section(logged_in(client, supervisor), "Awaiting you")


def test_a_draft_awaits_its_author_alone(client, analyst, simulated):
    create_batch(actor=analyst, name=MARKUP, method_version=method_from(analyst, simulated.folder))
    assert f"{MARKUP} Your draft" in section(logged_in(client, analyst), "Awaiting you")
    assert "Nothing is waiting for you" in section(logged_in(client, make_user("analyst")), "Awaiting you")


def test_a_batch_that_waits_for_a_worker_says_so(client, analyst):
    simulated_batch(analyst, process=False)
    assert "0 of 6 files" in section(logged_in(client, analyst), "Processing")
    assert "no worker is running" in client.get("/", headers=JSON).json()["html"]


def test_a_failed_file_is_listed(client, analyst, tmp_path):
    write_batch(tmp_path, samples=1, analytes=1)
    (tmp_path / "sample_001.mzML").write_bytes(b"")
    batch_from(analyst, tmp_path)
    assert "1 of 5 files could not be read" in section(logged_in(client, analyst), "Failed")


def test_long_lists_are_cut_short_at_no_more_queries(client, analyst, demo):
    def add(count):
        batch = {"method_version": demo.method_version, "created_by": analyst, "status": "in_review"}
        Batch.objects.bulk_create(Batch(name=f"Batch {number}", **batch) for number in range(count))

    add(10)
    before = query_count(logged_in(client, analyst), "/")
    add(30)
    assert query_count(client, "/") == before
    assert "31 more in review" in section(client, "Awaiting you")


@pytest.mark.parametrize(("title", "states"), [("Processing", Batch.BUSY), ("Failed", ("failed", "in_review"))])
def test_the_link_under_a_list_that_is_cut_short_finds_all_of_it(client, analyst, demo, title, states):
    batch = {"method_version": demo.method_version, "created_by": analyst}
    added = Batch.objects.bulk_create(Batch(name=f"Batch {n}", status=states[n % 2], **batch) for n in range(12))
    Injection.objects.bulk_create(Injection(batch=one, number=1, order=1, status="failed") for one in added)
    [link] = html.fromstring(logged_in(client, analyst).get("/").text).xpath(f"//section[header/h2='{title}']/footer/a")
    assert texts(client.get(link.get("href")), "//tbody//th/a") == [one.name for one in reversed(added)]
