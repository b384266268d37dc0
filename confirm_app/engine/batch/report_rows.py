"""A result in the form that `evaluate` prints and the API extends."""

from typing import Any

from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.library.hits import Ranking
from confirm_app.engine.measurement import IonPeak, IsotopePattern
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.quantifying.display import shown
from confirm_app.engine.quantities import Quantity, Run


def result_row(
    outcome: Outcome,
    shot: InjectionRecord,
    analyte: Analyte,
    reference_file: str | None,
    replaced_by: str | None = None,
) -> dict[str, Any]:
    """Checks, doubts and departures stay records; msgspec encodes them."""
    judgement = outcome.judgement
    found = outcome.peak.ions if outcome.peak else [None] * len(analyte.ions)
    row: dict[str, Any] = {
        "file": shot.file,
        "name": shot.name,
        "role": shot.role,
        "analyte": analyte.name,
        "verdict": outcome.verdict,
        "reference_file": reference_file,
        "ions": [_ion_row(ion, peak) for ion, peak in zip(analyte.ions, found, strict=True)],
        "checks": judgement.checks if judgement else [],
        "bounds_min": outcome.peak.bounds_min if outcome.peak else None,
        "doubts": outcome.doubts,
        "replaced_by": replaced_by,
        "finding": outcome.finding,
        "quantity": _quantity_row(outcome.quantity) if outcome.quantity else None,
    }
    if outcome.conclusion:
        row["finding_why"] = outcome.conclusion.why
    if outcome.peak and outcome.peak.fit:
        row["drop_areas"] = [ion.measured_area if ion else None for ion in outcome.peak.fit.drop.ions]
    if outcome.peak and outcome.peak.isotopes:
        row["isotopes"] = [_isotope_row(pattern) for pattern in outcome.peak.isotopes]
    if outcome.rankings:
        row["library_searches"] = [_search_row(ranking) for ranking in outcome.rankings]
    if outcome.drop_verdict:
        row["drop_verdict"] = outcome.drop_verdict
    if judgement:
        row["why"] = judgement.why
        row["criteria"], row["criteria_version"] = judgement.criteria, judgement.criteria_version
        if judgement.points is not None:
            row["points"] = judgement.points
        if judgement.rti is not None:
            row["rti"] = judgement.rti
        if judgement.departures:
            row["departures"] = judgement.departures
    return row


def curve_row(run: Run) -> dict[str, Any]:
    """`accepted` is false for a run that only a supervisor's waiver lets through: `state` tells."""
    about = {name: getattr(run, name) for name in ("analyte", "curve", "weighting", "unit", "coefficients", "r2")}
    return about | {"range": run.range, "accepted": run.state == "accepted", "state": run.state, "checks": run.checks}


def _quantity_row(quantity: Quantity) -> dict[str, Any]:
    return {
        "response": quantity.response,
        "concentration": quantity.concentration,
        "unit": quantity.unit,
        "range": quantity.range,
        "limits": quantity.limits,
        "cutoff": quantity.cutoff,
        "recovery_percent": quantity.recovery_percent,
        "shown": shown(quantity),
    }


def _isotope_row(pattern: IsotopePattern) -> dict[str, Any]:
    peaks = [
        {"mz": peak.mz, "expected_percent": peak.expected_percent, "measured_percent": pattern.percent(peak)}
        for peak in pattern.peaks
        if peak.expected_percent
    ]
    return {"formula": pattern.formula, "peaks": peaks}


def _search_row(ranking: Ranking) -> dict[str, Any]:
    hits = [
        {"rank": hit.rank, "forward": hit.forward, "reverse": hit.reverse, "is_analyte": hit == ranking.own}
        | {name: getattr(hit.entry, name) for name in ("name", "formula", "inchikey", "cas", "library")}
        for hit in ranking.listed
    ]
    return {"precursor_mz": ranking.precursor_mz, "libraries": ranking.libraries, "hits": hits}


def _ion_row(ion: Ion, peak: IonPeak | None) -> dict[str, float | None]:
    return {
        "mz": ion.mz,
        "precursor_mz": ion.precursor_mz,
        "rt_min": peak.rt_min if peak else None,
        "area": peak.measured_area if peak else None,
        "height": peak.height if peak else None,
        "snr": peak.snr if peak else None,
    }
