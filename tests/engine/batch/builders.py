"""Batches made of stated peaks, with no file and no peak finding."""

from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import BatchInputs, InjectionRecord
from confirm_app.engine.measurement import Detection, IonPeak, Peak
from confirm_app.engine.method import Analyte, Ion, Method, Settings
from confirm_app.engine.traces import IonSource

IONS = [Ion(200, 300), Ion(150, 300), Ion(100, 300)]
DRUG = Analyte("drug", IONS, 5.0)
STANDARD = Analyte("standard", [Ion(203, 303)], 4.0, is_internal_standard=True)
DRUG_WITH_STANDARD = Analyte("drug", IONS, 5.0, internal_standard="standard", internal_standard_kind="labelled")


def peak(rt_min=5.0, areas=(1000, 600, 300), snr=100):
    bounds = (rt_min - 0.12, rt_min + 0.12)
    ions = [IonPeak(rt_min, area, area / 6, snr, bounds, (0, 0), 20, 0.1) if area else None for area in areas]
    return Peak(rt_min, bounds, 0.1, ions)


def single(rt_min):
    return peak(rt_min, (1000,))


def judged(*injections, **options):
    """The first analyte's outcomes by injection number, counted from 1."""
    judge = batch_judge(*injections, **options)
    return {record.number: judge.outcome(record, 0) for record in judge.measurer.shots}


def batch_judge(*injections, analytes=(DRUG,), standard="wada-td2023idcr", decisions=None, levels=(), **settings):
    """Each injection is a role, then for each analyte a peak, a list of them or None. "unread" is a bad file.

    In place of the role, a dict gives it with further fields of the injection.
    """
    records = []
    for number, (role, *found) in enumerate(injections, 1):
        fields = {"error": "cut" if found == ["unread"] else ""} | (role if isinstance(role, dict) else {"role": role})
        records.append(InjectionRecord(number, number, f"{number}.mzML", f"{fields['role']} {number}", **fields))

    def detection(number, position):
        found = injections[number - 1][position + 1]
        candidates = found if isinstance(found, list) else [found] if found else []
        return Detection([IonSource("srm")] * len(analytes[position].ions), candidates)

    method = Method(standard, list(analytes), Settings(**settings), levels=list(levels))
    return BatchJudge(BatchInputs(method, records, detection, decisions or {}))


def check(outcome, kind, mz=None):
    return next(c for c in outcome.judgement.checks if c.kind == kind and mz in (None, c.mz))
