"""The order of review, and its cost as a batch grows."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from confirm_app.models import Result
from tests.support.batches import result_of, simulated_batch
from tests.views.results.builders import content, post


def walked(client, result, walk):
    rows = client.get(reverse("result_walk", args=[result.pk]), {"walk": walk}).json()["rows"]
    return [(sample, analyte) for _, analyte, sample, *_ in rows]


def test_the_queue_holds_identified_samples_then_doubts_and_no_plain_negative(client, demo):
    queue = walked(client, result_of(demo, "SIM-1002", "Trimetazidine"), "queue")
    assert [sample for sample, _ in queue[:5]] == ["SIM-1001", "SIM-1002", "SIM-1003", "SIM-1004", "SIM-1006"]
    assert "SIM-1005" not in dict(queue)


def test_an_injection_is_walked_in_the_methods_order_and_an_analyte_in_the_sequences(client, demo):
    result, analytes = result_of(demo, "SIM-1002", "Ostarine"), demo.method_version.definition.analytes
    assert walked(client, result, "sample") == [("SIM-1002", analyte.name) for analyte in analytes]
    assert walked(client, result, "analyte") == [(injection.name, "Ostarine") for injection in demo.injections.all()]


def test_review_begins_with_what_is_flagged_and_skips_what_is_accepted(client, demo):
    def first():
        return Result.objects.get(pk=client.get(reverse("batch_review", args=[demo.pk])).url.split("/")[-2])

    assert first() == result_of(demo, "SIM-1001", "Clenbuterol")
    post(client, "result_accept", first())
    assert first() == result_of(demo, "SIM-1002", "Trimetazidine")
    post(client, "result_flag", result_of(demo, "SIM-1005", "Ostarine"), text="Look again")
    assert first() == result_of(demo, "SIM-1005", "Ostarine")
    assert "Look again" in content(client, first())["regions"]["notices"]


def test_the_number_of_queries_does_not_grow_with_the_batch(client, analyst):
    def counts(**size):
        batch, _ = simulated_batch(analyst, **size)
        sample, reference = (result_of(batch, name, "Simulated 001") for name in ("Sample 001", "Reference"))
        start, end = sample.current.outcome.peak.bounds_min
        fields = {"bounds_min_start": start + 0.02, "bounds_min_end": end, "reason": "other", "comment": "Text"}
        addresses = [reverse(name, args=[sample.pk]) for name in ("result_detail", "result_content", "result_walk")]
        addresses += [reverse("analyte_detail", args=[batch.pk, 0]), reverse("batch_review", args=[batch.pk])]
        requests = [(client.get, (address,), {}) for address in addresses]
        for route in ("result_preview", "result_accept", "result_correct"):
            requests.append((post, (client, route, sample), fields))
        requests += [(post, (client, route, reference), fields) for route in ("result_preview", "result_correct")]
        found = []
        for send, arguments, keywords in requests:
            with CaptureQueriesContext(connection) as queries:
                assert send(*arguments, **keywords).status_code in (200, 302)
            found.append(len(queries))
        return found

    client.get(reverse("session"))  # the first request also writes to the session
    small, large = counts(samples=2, analytes=2), counts(samples=9, analytes=7)
    assert small[:-2] == large[:-2]
    # A reference's correction judges every injection again, and may read the candidates of each.
    assert all(more - fewer <= 9 - 2 for fewer, more in zip(small[-2:], large[-2:], strict=True))
