"""Assays made of stated peaks. The quantifier's area is 100 times the amount, and the standard's 1,000."""

from msgspec.structs import replace

from confirm_app.engine.method import Level
from tests.engine.batch.builders import DRUG_WITH_STANDARD, STANDARD, batch_judge, peak

CALIBRATORS = (10, 20, 50, 100, 200, 500)


def vial(role, amount, *, standard=1000, ratio=0.6, scale=1, **fields):
    area = 100 * amount * scale
    drug = peak(5.0, (area, ratio * area, 0.3 * area)) if amount else None
    return {"role": role, **fields}, drug, peak(4.0, (standard,)) if standard else None


def calibrator(amount, found=None, **options):
    return vial("reference", amount if found is None else found, level=f"L{amount}", **options)


def qc(amount, found=None, **options):
    return vial("positive_control", amount if found is None else found, level=f"L{amount}", **options)


def sample(amount, **options):
    return vial("sample", amount, **options)


def calibrators(amounts=CALIBRATORS, **options):
    return [calibrator(amount, **options) for amount in amounts]


def assay(*injections, unit=1, decisions=None, settings=None, **analyte):
    """Returns the drug's run, and its outcomes in the samples. `unit` multiplies every amount of the method."""
    names = {fields["level"] for fields, *_ in injections if isinstance(fields, dict) and "level" in fields}
    levels = [Level(name, {"drug": unit * float(name[1:])}) for name in sorted(names)]
    scaled = {name: unit * value for name, value in analyte.items() if name in ("cutoff", "lloq", "uloq")}
    analytes = replace(DRUG_WITH_STANDARD, unit="ng/mL", **analyte | scaled), STANDARD
    decided = {(number, "drug"): decision for number, decision in (decisions or {}).items()}
    judge = batch_judge(*injections, analytes=analytes, levels=levels, decisions=decided, **settings or {})
    return judge.amounts.run(0), [
        judge.outcome(record, 0) for record in judge.measurer.shots if record.role == "sample"
    ]


def failed(run):
    return [(check.kind, check.injection) for check in run.failed]
