"""A method's validation report."""

from collections.abc import Iterator
from datetime import datetime

from confirm_app import __version__
from confirm_app.audit.chain import ChainHead
from confirm_app.engine.performance.calibration import ALPHA, K
from confirm_app.engine.performance.scatter import SAFE_MARGIN
from confirm_app.models import ValidationReport
from confirm_app.queries.validation import wording
from confirm_app.queries.validation.study import Study
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, muted, toned
from confirm_app.reports.pdf.document import frame
from confirm_app.reports.pdf.performance import analyte_section
from confirm_app.reports.pdf.typesetting import typeset

_FORMULAS = {
    "Identified": "Positive controls that meet the method’s criteria, or that are indicated where the standard only "
    "screens. References do not count, because the controls are compared with them. Brackets give the exact "
    "95 % confidence interval (Clopper–Pearson). The reasons why the other controls failed are under each count.",
    "Limit of identification": "The lowest level at which, and above which, every level reaches the required "
    "identification rate. The rate itself is compared, not its confidence interval.",
    "Selectivity": "Negative controls with a peak of the analyte. Their signal is compared with the lowest "
    "calibrator’s as in the run’s rule for blanks. The records do not say whether they are from different sources.",
    "Carry-over": "Blanks, washes and negative controls that directly follow the highest level. If the method has no "
    "amounts, those that follow any reference or positive control are used.",
    "Scatter": "Each positive control’s value minus its reference’s, with their mean and sample SD. Ratios are in "
    "percentage points and times in minutes. The window is the narrowest that was applied. For the plot and the "
    "margin, each value is scaled to its own window. The margin is the distance from the mean to the nearer limit, in "
    f"SDs. The smallest margin of all levels is given, and it is marked if it is below {SAFE_MARGIN}.",
    "Bias": "100 × (mean of the batches’ means − nominal) / nominal, ± its 95 % confidence interval from Student’s t. "
    "Only QCs count, because the curve is fitted to the calibrators. QCs of rejected runs count too.",
    "Precision": "One-way analysis of variance, with p batches and N results, n of them in each batch.\n"
    "Within-run: s(r)² = MS(within)\n"
    "Between-run: s(b)² = (MS(between) − MS(within)) / n₀, or 0 if negative; n₀ = (N − Σn² / N) / (p − 1)\n"
    "Intermediate: s(r)² + s(b)², or the variance of all results where there are too few replicates\n"
    "Each is given as an RSD. The summary has the largest intermediate RSD.",
    "Linearity": "Mandel’s test with the curve’s weights, for n calibrators.\n"
    f"F = (SS(line) − SS(quadratic)) / (SS(quadratic) / (n − 3)); not linear if p < {ALPHA}\n"
    "R² and the worst point, calculated back, are those of the batch’s own curve.",
    "Limits from the curve": f"The calibration-line method of DIN 32645, for one injection, with α = β = {ALPHA} and "
    f"k = {K}. The line has the slope b, the residual SD s, the weights w and the weighted mean amount m.\n"
    "u(x) = (s / b) × √(1 / w(x) + 1 / Σw + (x − m)² / Σw(x − m)²)\n"
    "Decision limit = t(1 − α, n − 2) × u(0)\n"
    "Limit of detection (LOD) = 2 × decision limit\n"
    "Limit of quantification (LOQ) = k × t(1 − α / 2, n − 2) × u(LOQ)\n"
    "DIN has no weights (w = 1). Here a weighted curve keeps its weights, and below the lowest calibrator w is that "
    "calibrator’s. The summary has the highest limit of the batches. A limit below the lowest calibrator is an "
    "extrapolation. These limits say nothing about identification.",
}


def draw_validation(study: Study, at: datetime, head: ChainHead, signed: ValidationReport | None = None) -> bytes:
    """A draft, unless it is `signed`."""
    number = signed.number if signed else "Draft"
    document = frame("Validation report", number, study.method, signed is None, study.simulated)
    return typeset(document | {"blocks": [*_front(study, at, head, signed), *_body(study)]}, at)


def _front(study: Study, at: datetime, head: ChainHead, signed: ValidationReport | None) -> Iterator[Block]:
    if signed is None:
        yield blocks.notice("bad", "Draft.", "Nobody has signed this report, and its figures may still change.")
    yield from (blocks.notice("warn", *caution) for caution in wording.cautions(study))
    yield blocks.facts(
        [
            ("Method", toned(study.method, "strong")),
            ("Criteria", "; ".join(dict.fromkeys(version.criteria for version in study.versions))),
            ("Edition", "; ".join(study.editions)),
            ("Batches", str(len(study.batches))),
            ("Required rate", f"{study.required_percent:g} % identified, for the limit of identification"),
            ("Scope", "The report gives figures. Whether the method is fit for its purpose is the signer’s decision."),
            ("Issued" if signed else "Drawn", blocks.moment(at)),
            ("Software", f"MS Confirm {__version__}"),
            ("Audit chain head", blocks.digest(str(head))),
        ]
    )
    if signed:
        proof = muted("with password and second factor" if signed.second_factor else "with password")
        when: Cell = [blocks.moment(signed.at), blocks.digest(signed.digest)]
        yield blocks.chapter("Signature")
        columns: dict[str, float] = {"Meaning": 1, "Signed by": 1.2, "Time, and SHA-256 of what was signed": 0}
        yield blocks.table(columns, [["Validation approved", [toned(signed.name, "strong"), proof], when]])
        yield blocks.facts([("Signer’s conclusion", signed.conclusion)])


def _body(study: Study) -> Iterator[Block]:
    yield from _batches(study)
    yield from _omissions(study)
    yield blocks.chapter("Summary")
    columns = {"No.": 0, "Analyte": 1.9, **dict.fromkeys(wording.summary_columns(study), 1.15), "Look at": 2.4}
    rows: list[list[Cell]] = [
        [str(number), toned(row.name, "strong"), *row.figures, [toned(each, "warn") for each in row.concerns] or "–"]
        for number, row in enumerate(wording.summary_rows(study), 1)
    ]
    yield blocks.table(columns, rows, whole_rows=all(len(each.scatters) < 20 for each in study.analytes), dense=True)
    yield blocks.chapter("Formulas")
    yield blocks.facts(_FORMULAS.items())
    yield blocks.chapter("Analytes")
    for number, analyte in enumerate(study.analytes, 1):
        yield analyte_section(f"{number}. {analyte.name}", analyte)


def _batches(study: Study) -> Iterator[Block]:
    yield blocks.chapter("Batches")
    rows: list[list[Cell]] = [
        [
            str(batch.id),
            [batch.name, *[muted("Simulated")] * batch.simulated],
            blocks.moment(batch.acquired) if batch.acquired else muted("Not in the files"),
            str(batch.version),
            "; ".join(batch.instruments) or "–",
            batch.lot or "–",
            "Approved" if batch.approved else toned("Not approved", "warn"),
        ]
        for batch in study.batches
    ]
    columns = {"Batch": 0, "Name": 2, "Acquired": 0, "Version": 0, "Instrument": 1.5, "Lot": 1.3, "State": 0}
    yield blocks.table(columns, rows, dense=True)
    if study.passed_over:
        names = "; ".join(f"{pk} ({name})" for pk, name in study.passed_over)
        yield blocks.paragraph(
            f"These batches of the method lie between the chosen ones, and were not chosen: {names}."
        )
    yield blocks.facts((f"Version {version.number}", blocks.digest(version.digest)) for version in study.versions)
    if changes := [[str(version.number), *change] for version in study.versions for change in version.changes]:
        yield blocks.table(
            {"Version": 0, "Analyte": 1, "What changed": 1, "Before": 1, "After": 1}, changes, dense=True
        )


def _omissions(study: Study) -> Iterator[Block]:
    yield blocks.chapter("Exclusions and changes")
    rows = [
        [str(each.batch), each.injection or "All", each.analyte or "All", each.what, each.reason, each.by]
        for each in study.omissions
    ]
    columns: dict[str, float] = {"Batch": 0, "Injection": 1, "Analyte": 1, "What": 2, "Why": 2, "By": 1}
    none = "None. No control of these batches was excluded, withdrawn or corrected."
    yield blocks.table(columns, rows, dense=True) if rows else blocks.paragraph(none)
