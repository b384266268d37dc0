"""How a batch's worklist was read."""

from confirm_app.models import AuditEvent, Batch


def worklist_notes(batch: Batch) -> list[str]:
    """What was noted when the present worklist was applied, such as its code page."""
    applied = AuditEvent.objects.filter(batch_id=batch.pk, action="batch.worklist_applied").order_by("-sequence")
    return [note for note in applied.values_list("why", flat=True)[:1] if note]
