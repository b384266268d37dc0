"""An analyst's decision in plain words, for pages, reports and the audit trail."""

from collections.abc import Mapping

from confirm_app.engine.batch.records import Decision, Outcome
from confirm_app.engine.measurement import Interval, IonPeak, Peak
from confirm_app.engine.method import Analyte, Ion

_HOLDS = {"withheld": "Result withheld", "reinject": "Reinjection asked for"}
_INPUTS = {"calibration": "The curve or the run's acceptance depends on a manual change"}


def describe_decision(decision: Decision | None, analyte: Analyte, injection_names: Mapping[int, str]) -> list[str]:
    """A line for each part. `injection_names` is by injection number."""
    if decision is None:
        return []
    ions, lines = [f"m/z {ion.label}" for ion in analyte.ions], []
    if decision.no_peak:
        lines.append("Declared to have no peak")
    if decision.candidate_rt_min is not None:
        lines.append(f"Peak at {decision.candidate_rt_min:.3f} min chosen")
    if decision.bounds_min:
        lines.append(f"Integrated {_span(decision.bounds_min)}")
    lines += [f"{ions[ion]} integrated {_span(bounds)}" for ion, bounds in sorted(decision.ion_bounds_min.items())]
    if decision.overlap:
        lines.append(f"Separated from its neighbours by a {decision.overlap}")
    if decision.noise_region_min:
        lines.append(f"Noise measured {_span(decision.noise_region_min)}")
    lines += [f"{ions[item.ion]} left out: {item.reason}" for item in decision.left_out]
    lines += [f"m/z {measured_ion(item.mz, item.precursor_mz)} set aside: {item.reason}" for item in decision.set_aside]
    if decision.base_ion is not None:
        lines.append(f"Ratios scaled to {ions[decision.base_ion]}")
    if decision.reference is not None:
        lines.append(f"Compared with {injection_names.get(decision.reference, f'injection {decision.reference}')}")
    for item in decision.evidence:
        about = [item.note, item.sha256 and f"attached file with the SHA-256 {item.sha256[:12]}…"]
        lines.append(f"Evidence added ({item.source.replace('_', ' ')}): {'; '.join(filter(None, about))}".rstrip(": "))
    lines += [f"Linked with {link.label}{', which is spiked' * link.spiked}" for link in decision.linked]
    if decision.excluded:
        lines.append("Excluded from the curve")
    if decision.waiver:
        lines.append(f"Rejected run accepted by a supervisor: {decision.waiver.reason}")
    return [*lines, _HOLDS[decision.hold]] if decision.hold else lines


def describe_dropped(before: Decision | None, after: Decision | None, analyte: Analyte) -> str:
    """The parts of a decision that it no longer has."""
    kept = describe_decision(after, analyte, {})
    return "; ".join(line for line in describe_decision(before, analyte, {}) if line not in kept)


def describe_manual_changes(outcome: Outcome, analyte: Analyte, injection_names: Mapping[int, str]) -> list[str]:
    """The result's own decision, then the corrected peaks that it rests on."""
    inputs = [_INPUTS.get(name, f"The {name}'s peak was set by an analyst") for name in outcome.manual_inputs]
    return [*describe_decision(outcome.decision, analyte, injection_names), *inputs]


def measured_ion(mz: float, precursor_mz: float | None = None) -> str:
    """The label of an ion from a spectrum. Files hold masses in single precision, where 93.1 is 93.09999847."""
    return Ion(round(mz, 4), precursor_mz and round(precursor_mz, 4)).label


def _span(interval: Interval) -> str:
    return f"from {interval[0]:.3f} to {interval[1]:.3f} min"


def _area(ion: IonPeak | None) -> str:
    if ion is None or ion.measured_area is None:
        return "not integrated" if ion else "none"
    return f"{ion.measured_area:,.0f}".replace(",", "\u202f")


def describe_peak(peak: Peak | None) -> str:
    if peak is None:
        return "No peak"
    areas = ", ".join(map(_area, peak.ions))
    return f"Apex {peak.rt_min:.3f} min, {_span(peak.bounds_min)}; areas {areas}"
