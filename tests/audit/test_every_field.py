"""Every field of every table is edited as the database's owner could. Only those declared harmless may go unnoticed."""

import uuid
from datetime import timedelta

import pytest
from django.apps import apps
from django.db import connection, models, transaction
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from confirm_app import audit
from confirm_app.actions import idempotency, review
from confirm_app.actions.method_approval import approve_version
from confirm_app.audit import triggers
from confirm_app.audit.coverage import CHECKED_OTHERWISE, HARMLESS
from confirm_app.audit.verification import all_faults
from confirm_app.models import Library, Result, Sample, SamplePair, ScanStore, WatchedFolder
from tests.routes.world import World
from tests.support.users import PASSWORD
from tests.support.validation import signed_validation

pytestmark = pytest.mark.edits_the_database

TABLES = {model._meta.label: model for model in apps.get_models(include_auto_created=True)}
COVERED = [model for label, model in TABLES.items() if label not in HARMLESS]


@pytest.fixture
def world(db):
    """With a row in every table that matters."""
    world = World("amended")
    analyst, supervisor, version = world.users["analyst"], world.users["supervisor"], world.batch.method_version
    approve_version(actor=supervisor, version=version, password=PASSWORD)
    review.comment_on_result(actor=analyst, result=world.result, text="The seal of the vial was broken.")
    idempotency.once(actor=analyst, key="k", fingerprint="f", act=lambda: idempotency.Answer(201, "{}"))
    TOTPDevice.objects.create(user=analyst, name="authenticator")
    world.batch.vendor_files.create(name="a.raw", parts={"a.raw": world.sample.sha256}, size=1)
    WatchedFolder.objects.create(path="/instrument", stamp="s", digest="d", batch=world.batch)
    Library.objects.get().indexes.create(last_entry=0, sha256=world.sample.sha256)
    ScanStore.objects.create(source_sha256=world.sample.sha256)
    signed_validation(supervisor, version.method)
    with audit.sealing(Result.links.through.objects.all()):
        world.result.links.add(world.batch.results.last())
    sample, other = world.batch.samples.get(), Sample.objects.create(batch=world.batch, sample_id="Another")
    SamplePair.objects.create(a=sample, b=other, paired_by=analyst)
    sample.files.create(name="form.pdf", sha256=world.sample.sha256, size=1, attached_by=analyst)
    sample.settlements.create(analyte="A", basis=[], injections=[], reason="To test.", made_by=analyst)
    world.sample.replacing.create(replaces=world.batch.injections.first(), reason="To test.", made_by=analyst)
    period = {"since": timezone.now(), "until": timezone.now(), "count": 3}
    version.method.trend_limits.create(analyte="A", measure="area", mean=1, sd=1, fixed_by=supervisor, **period)
    audit.record(None, "test", "The last event")
    assert list(all_faults()) == []
    connection.check_constraints()
    with triggers.lifted():
        yield world


def another_value(field, value):
    if isinstance(field, models.BooleanField):
        return not value
    if isinstance(field, models.DateTimeField):
        return (value or timezone.now()) + timedelta(seconds=1)
    if isinstance(field, models.JSONField):
        return [value]
    if isinstance(field, models.UUIDField):
        return uuid.uuid4()
    if isinstance(field, models.BinaryField):
        return bytes(value[:-1]) + bytes([bytes(value)[-1] ^ 1])
    if isinstance(field, models.CharField | models.TextField):
        return value[:-1] + ("1" if value.endswith("0") else "0")
    return (value or 0) + 1000


def is_noticed(edit):
    with transaction.atomic():
        assert edit()
        noticed = any(all_faults())
        transaction.set_rollback(True)
    return noticed


def a_row_of(model):
    row = model._base_manager.order_by("pk").first()
    assert row, f"Give the world a {model._meta.label}, or declare its table harmless."
    return row, model._base_manager.filter(pk=row.pk)


@pytest.mark.slow
def test_an_edit_of_any_field_is_noticed(world):
    unnoticed = []
    for model in COVERED:
        row, rows = a_row_of(model)
        for field in model._meta.concrete_fields:
            label = f"{model._meta.label}.{field.name}"
            values = {field.attname: another_value(field, getattr(row, field.attname))}
            if label not in HARMLESS and not is_noticed(lambda rows=rows, values=values: rows.update(**values)):
                unnoticed.append(label)
    assert unnoticed == []


def test_the_removal_of_any_row_is_noticed(world):
    def remove(model):
        return a_row_of(model)[1]._raw_delete(connection.alias)

    assert [model for model in COVERED if not is_noticed(lambda model=model: remove(model))] == []


def test_each_declaration_names_something_that_exists_and_gives_a_reason():
    fields = {f"{label}.{field.name}" for label, model in TABLES.items() for field in model._meta.concrete_fields}
    for name, reason in (HARMLESS | CHECKED_OTHERWISE).items():
        assert name in TABLES or name in fields
        assert reason.endswith(".")
