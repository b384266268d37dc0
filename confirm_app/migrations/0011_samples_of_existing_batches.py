"""Gives the injections of started batches their samples, and joins those that a link shows to be one."""

from collections import Counter

from django.apps.registry import Apps
from django.db import migrations


def make_samples(apps: Apps, schema_editor: object) -> None:
    from confirm_app.audit.chain import record
    from confirm_app.audit.seals import digests_of, seal

    Sample, Injection, Result = (apps.get_model("confirm_app", name) for name in ("Sample", "Injection", "Result"))
    injections = Injection.objects.filter(role="sample", presence="").exclude(batch__status="draft")
    rows, row_of, approved = {}, {}, []
    for pk, batch, sample_id, signoff in injections.order_by("batch", "order").values_list(
        "pk", "batch", "sample_id", "signoff"
    ):
        if (key := (batch, sample_id or pk)) not in rows:
            rows[key] = Sample(batch_id=batch, sample_id=sample_id, lone_injection_id=None if sample_id else pk)
        row_of[pk] = rows[key]
        if signoff == "approved":
            approved.append(rows[key])
    if not rows:
        return
    Sample.objects.bulk_create(rows.values(), batch_size=500)

    earlier: dict[int, int] = {}

    def head(pk: int) -> int:
        while pk in earlier:
            pk = earlier[pk]
        return pk

    links = Result.links.through.objects.filter(from_result__retired=False)
    for pair in links.values_list("from_result__injection", "to_result__injection"):
        if len(heads := {head(row_of[pk].pk) for pk in pair if pk in row_of}) == 2:
            earlier[max(heads)] = min(heads)
    for pk in earlier:
        Sample.objects.filter(pk=pk).update(joined_to=head(pk))
    sizes = Counter(head(row.pk) for row in row_of.values())
    for pk in {head(row.pk) for row in approved if sizes[head(row.pk)] > 1}:
        Sample.objects.filter(pk=pk).update(unexamined=True)
    seal(Sample, {}, digests_of(Sample.objects.all()))
    summary = f"Grouped {len(row_of)} injections into {len(sizes)} samples"
    record(None, "samples.grouped", summary, why="The software was upgraded.")


class Migration(migrations.Migration):
    dependencies = [("confirm_app", "0010_samples")]

    operations = [migrations.RunPython(make_samples)]
