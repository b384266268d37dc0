"""A study's figures in words, for the page and the report alike."""

from collections.abc import Iterator
from typing import NamedTuple

from confirm_app.engine.name_lists import first_names
from confirm_app.engine.performance.assessment import AnalyteFigures, CleanFigures
from confirm_app.engine.performance.calibration import Linearity
from confirm_app.engine.performance.identification import IdentificationLimit, Proportion
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.engine.performance.precision import Bias
from confirm_app.engine.performance.scatter import Scatter
from confirm_app.engine.quantifying import display
from confirm_app.queries.validation.study import Study

NOT_ENOUGH = "Not enough data"
_TIMES = {
    "retention_time": "Retention time",
    "relative_retention_time": "Relative retention time",
    "retention_index": "RTi deviation",
}


class SummaryRow(NamedTuple):
    name: str
    figures: list[str]  # as in `summary_columns`
    concerns: list[str]


def summary_columns(study: Study) -> list[str]:
    amounts = ["Limit of detection", "Limit of quantification", "Largest bias", "Largest RSD"]
    has_curves = any(analyte.curves for analyte in study.analytes)
    return ["Identified", "Limit of identification", *(amounts if has_curves else [])]


def summary_rows(study: Study) -> list[SummaryRow]:
    columns = len(summary_columns(study))
    return [SummaryRow(each.name, _figures(each)[:columns], list(concerns(each))) for each in study.analytes]


def cautions(study: Study) -> Iterator[tuple[str, str]]:
    """Each has a title and a sentence."""
    if study.simulated:
        yield "Simulated data.", "No real sample was measured in the batches that are marked as simulated."
    if unapproved := sum(not batch.approved for batch in study.batches):
        yield "Unapproved results.", f"Batches that are not approved: {unapproved} of {len(study.batches)}."
    if len(study.versions) > 1:
        numbers = ", ".join(str(version.number) for version in study.versions)
        yield (
            "Several versions.",
            f"The figures combine versions {numbers} of the method. The report lists what differs.",
        )
    if study.loosened:
        yield (
            "Looser criteria.",
            f"The laboratory has loosened the standard for {first_names(study.loosened, 10)}.",
        )
    if study.omissions:
        yield "Exclusions and changes.", f"The report lists {len(study.omissions)}."
    if study.passed_over:
        yield (
            "Batches left out.",
            f"These batches lie between the chosen ones, but were left out: {len(study.passed_over)}.",
        )


def concerns(analyte: AnalyteFigures) -> Iterator[str]:
    """What a signer should look at. None of it is a verdict on the method."""
    for what, clean in (("negative controls", analyte.selectivity), ("carry-over blanks", analyte.carry_over)):
        if clean.with_signal:
            identified = f", identified in {clean.identified}" if clean.identified else ""
            yield f"Signal in {clean.with_signal} of {clean.count} {what}{identified}"
    for scatter in (each for each in analyte.scatters if each.is_tight):
        outside = sum(scatter.outside.values())
        yield f"{title_of(scatter)}: {f'{outside} outside the window' if outside else 'close to the window’s end'}"
    if missing := sum(level.count - sum(level.replicates) for level in analyte.levels if level.nominal):
        yield f"QCs without a concentration: {missing}"
    if rejected := sum(curve.state != "accepted" for curve in analyte.curves):
        yield f"Rejected runs: {rejected} of {len(analyte.curves)}"
    lines = [curve.linearity for curve in analyte.curves if curve.model != "quadratic"]
    if curved := sum(isinstance(each, Linearity) and each.is_curved for each in lines):
        yield f"Not linear in {curved} of {len(lines)} batches"


def title_of(scatter: Scatter) -> str:
    return _TIMES.get(scatter.kind) or f"Ratio of {scatter.ion}"


def amount_words(value: float | Lacking | None, unit: str = "") -> str:
    if value is None:
        return "No curve"
    return NOT_ENOUGH if isinstance(value, Lacking) else f"{display.figure(value)} {unit}".rstrip()


def nominal_words(value: float, unit: str) -> str:
    return f"{display.limit(value)} {unit}".rstrip()


def share_words(share: Proportion) -> str:
    return f"{_percent(share.percent)} % ({_percent(share.low)} to {_percent(share.high)})"


def limit_words(limit: IdentificationLimit | Lacking, unit: str) -> str:
    if isinstance(limit, Lacking):
        return NOT_ENOUGH
    if limit.amount is None:
        return "Not reached"
    return nominal_words(limit.amount, unit) + ("" if limit.below == "fails" else " or lower")


def clean_words(clean: CleanFigures, what: str) -> str:
    sentences = [f"{clean.with_signal} of {clean.count} {what} have a signal."] if clean.count else []
    sentences += [f"The analyte is identified in {clean.identified}."] if clean.with_signal else []
    sentences += [str(clean.lacking)] if clean.lacking else []
    sentences += [f"Without a signal: {share_words(clean.free)}."] if clean.free else []
    shares = {"the lowest calibrator’s": clean.of_lowest_percent, "the previous injection’s": clean.of_previous_percent}
    if largest := [f"{display.figure(share)} % of {whole}" for whole, share in shares.items() if share is not None]:
        sentences.append(f"The largest signal is {' and '.join(largest)}.")
    return " ".join(sentences)


def _percent(value: float) -> str:
    """Only all is 100."""
    return "100" if value == 100 else f"{min(value, 99.9):.1f}"


def _figures(analyte: AnalyteFigures) -> list[str]:
    levels, unit = analyte.levels, analyte.unit
    count, identified = sum(level.count for level in levels), sum(level.identified for level in levels)
    biases = [level.bias.percent if isinstance(level.bias, Bias) else level.bias for level in levels if level.bias]
    rsds = [level.precision.intermediate for level in levels if level.precision]
    return [
        f"{identified} of {count}" if count else NOT_ENOUGH,
        limit_words(analyte.identification_limit, unit),
        amount_words(analyte.detection_limit, unit),
        amount_words(analyte.quantification_limit, unit),
        *(_largest(values, sign) if analyte.curves else "No curve" for values, sign in ((biases, "+"), (rsds, ""))),
    ]


def _largest(percents: list[float | Lacking], sign: str) -> str:
    if not (known := [each for each in percents if not isinstance(each, Lacking)]):
        return NOT_ENOUGH
    partly = f" ({len(known)} of {len(percents)} levels)" if len(known) < len(percents) else ""
    return f"{max(known, key=abs):{sign}z.1f} %{partly}".replace("-", "−")
