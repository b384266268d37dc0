import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from confirm_app.api.routes import batches
from confirm_app.models import AuditEvent, Batch, Job, Method
from confirm_app.models.idempotency import IdempotencyKey
from tests.support.api import WADA, Api, batch_files, copy_of, fields_at_fault, file_of

KEY = {"Idempotency-Key": "order-4471"}


def send(api, method, files, headers=KEY, **form):
    return api.post("batches/", {"name": "Monday", "method": method, "files": files, **form}, headers=headers)


def test_a_retry_gets_the_first_reply(api, method, simulated):
    first = send(api, method, batch_files(simulated.folder))
    again = send(Api(api.user), method, batch_files(simulated.folder)[::-1])
    assert (again.status_code, again.content, again["Location"]) == (202, first.content, first["Location"])
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"], Batch.objects.count()) == (None, "true", 1)


def test_methods_too(api, simulated):
    def create():
        form = {"name": "Panel", "standard": WADA, "file": copy_of(simulated.folder / "method.csv")}
        return api.post("methods/", form, headers=KEY).status_code

    assert (create(), create(), Method.objects.count()) == (201, 201, 1)


def test_a_key_fits_one_request(api, method):
    assert send(api, method, file_of("a.mzML", b"one")).status_code == 202
    for other in (
        send(api, method, file_of("a.mzML", b"two")),
        send(api, method, file_of("b.mzML", b"one")),
        send(api, method, file_of("a.mzML", b"one"), name="Tuesday"),
        api.post(f"batches/{Batch.objects.get().pk}/start/", headers=KEY),
    ):
        assert fields_at_fault(other, 422) == ["Idempotency-Key"]
    assert fields_at_fault(send(api, method, file_of("a.mzML", b"one"), {"Idempotency-Key": "k" * 256}), 400)


def test_a_key_is_one_accounts_for_thirty_days(api, method):
    send(api, method, file_of("a.mzML", b"one"))
    send(Api(), method, file_of("a.mzML", b"one"))
    for age_days, batches_then in ((29, 2), (31, 3)):
        IdempotencyKey.objects.update(created_at=timezone.now() - timedelta(days=age_days))
        send(api, method, file_of("a.mzML", b"one"))
        assert Batch.objects.count() == batches_then


def test_a_refusal_or_a_crash_leaves_the_key_free(api, method, monkeypatch):
    assert send(api, method, []).status_code == 400
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(batches, "batch_detail", lambda batch: 1 / 0)
        send(api, method, file_of("a.mzML", b"one"))
    assert (send(api, method, file_of("a.mzML", b"one")).status_code, Batch.objects.count()) == (202, 1)


@pytest.mark.django_db(transaction=True)
def test_retries_at_the_same_moment_make_one_batch(api, method, simulated, monkeypatch):
    clients, barrier, receive = [Api(api.user) for _ in range(4)], threading.Barrier(4), batches.receive

    def receive_together(uploads):
        received = receive(uploads)
        barrier.wait(120)
        return received

    def retry(client):
        try:
            return send(client, method, batch_files(simulated.folder))
        finally:
            connection.close()

    monkeypatch.setattr(batches, "receive", receive_together)
    with ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(retry, clients))
    assert {(reply.status_code, reply.json()["id"]) for reply in replies} == {(202, Batch.objects.get().pk)}
    assert sum("Idempotent-Replayed" in reply for reply in replies) == 3
    assert (Job.objects.count(), AuditEvent.objects.filter(action="batch.created").count()) == (7, 1)
