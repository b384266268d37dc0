"""Keeping a batch's figures for trends in step with its revisions. The caller holds the batch's lock."""

from collections.abc import Collection, Sequence

from django.db.models import F

from confirm_app import audit, encoding
from confirm_app.engine.trending.figures import CONTROL_ROLES, OutcomeWithoutTable, encoded_figures
from confirm_app.models import Batch, Injection, Revision, TrendFigures
from confirm_app.models.bulk import insert_rows


def store_trend_figures(
    batch: Batch, injections: Sequence[Injection], revised: Collection[tuple[int, str]] | None = None
) -> None:
    """`revised` has the injection's id and the analyte of each result that changed. None: any may have."""
    method = batch.method_version.definition
    controls = {injection.pk for injection in injections if injection.role in CONTROL_ROLES}
    latest = Revision.objects.filter(
        result__injection__in=controls, result__retired=False, number=F("result__revision")
    )
    stored, analytes = TrendFigures.objects.filter(batch=batch), method.analytes
    if revised is not None:
        changed = {name for injection, name in revised if injection in controls}
        analytes = [each for each in analytes if changed & {each.name, each.internal_standard}]
        if not analytes:
            return
        latest = latest.filter(result__analyte__in={n for a in analytes for n in (a.name, a.internal_standard) if n})
        stored = stored.filter(analyte__in=[analyte.name for analyte in analytes])
    results = (
        (pk, injection, encoding.unpack_as(data, OutcomeWithoutTable))
        for pk, injection, data in latest.values_list("result_id", "result__injection_id", "data")
    )
    records, names = [injection.record for injection in injections], {analyte.name for analyte in analytes}
    rows = [(batch.pk, *figures) for figures in encoded_figures(method, records, results, names)]
    with audit.sealing(stored):
        stored.delete()
        insert_rows(TrendFigures, ("batch_id", "analyte", "data"), rows)
