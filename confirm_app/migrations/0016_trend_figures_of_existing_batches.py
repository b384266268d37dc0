"""Gives the batches that were judged before there were trends their controls' figures."""

import deflate
import msgspec
from django.apps.registry import Apps
from django.db import migrations
from django.db.models import F, Max


def make_figures(apps: Apps, schema_editor: object) -> None:
    from confirm_app import encoding
    from confirm_app.audit.chain import record
    from confirm_app.audit.seals import digests_of, seal
    from confirm_app.engine.batch.records import InjectionRecord
    from confirm_app.engine.method import Method
    from confirm_app.engine.trending.figures import CONTROL_ROLES, OutcomeWithoutTable, encoded_figures

    Change, Injection, Revision, Figures = (
        apps.get_model("confirm_app", name) for name in ("Change", "Injection", "Revision", "TrendFigures")
    )
    last_changes, damaged = dict(Change.objects.values_list("batch").annotate(Max("pk"))), []
    for batch, pk in sorted(last_changes.items()):
        change = Change.objects.select_related("method_version").get(pk=pk)
        controls = Injection.objects.filter(batch=batch, role__in=CONTROL_ROLES, presence="")
        latest = Revision.objects.filter(
            result__injection__in=list(controls), result__retired=False, number=F("result__revision")
        ).values_list("result_id", "result__injection_id", "data")
        try:
            method = msgspec.json.decode(change.method_version.text, type=Method)
            results = [(pk, own, encoding.unpack_as(data, OutcomeWithoutTable)) for pk, own, data in latest]
            names = {analyte.name for analyte in method.analytes}
            rows = list(encoded_figures(method, msgspec.convert(change.shots, list[InjectionRecord]), results, names))
        except (ValueError, IndexError, msgspec.DecodeError, deflate.DeflateError):
            damaged.append(batch)  # verify_audit names the record; it must not stop the upgrade
        else:
            Figures.objects.bulk_create(Figures(batch_id=batch, analyte=name, data=data) for name, data in rows)
    if last_changes:
        seal(Figures, {}, digests_of(Figures.objects.all()))
        summary = f"Prepared the trends of {len(last_changes) - len(damaged)} of {len(last_changes)} batches"
        after = {"damaged_batches": damaged} if damaged else None
        record(None, "trend.prepared", summary, after=after, why="The software was upgraded.")


class Migration(migrations.Migration):
    dependencies = [("confirm_app", "0015_trends")]

    operations = [migrations.RunPython(make_figures)]
