"""Sealing the records of a site that ran a version without seals. A migration calls this, with its own models."""

from django.apps.registry import Apps

from confirm_app.audit.candidates import candidates_digest
from confirm_app.audit.chain import head, record
from confirm_app.audit.coverage import sealed_fields
from confirm_app.audit.seals import digests_of, seal
from confirm_app.models.bulk import update_rows

SEALED = "records.sealed"


def seal_existing_records(apps: Apps) -> None:
    counts = {}
    for model in filter(sealed_fields, apps.get_models(include_auto_created=True)):
        if digests := digests_of(model._base_manager.all()):
            seal(model, {}, digests)
            counts[model._meta.label] = len(digests)
    detections = apps.get_model("confirm_app", "StoredDetection")
    for injection in apps.get_model("confirm_app", "Injection").objects.all():
        rows = detections.objects.filter(injection=injection).values_list("position", "data", "pk")
        sealed = [(candidates_digest(injection, position, data), pk) for position, data, pk in rows]
        update_rows(detections, ["digest"], sealed)
    if counts or head().sequence:
        why = "The software was upgraded. The seals show changes to these records from now on, but not earlier ones."
        record(None, SEALED, f"Sealed {sum(counts.values())} existing records as they were", after=counts, why=why)
