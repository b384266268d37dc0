"""What the correction form offers."""

from typing import Any, NamedTuple

from confirm_app.actions.decisions import keeping_run_rulings
from confirm_app.actions.typed_times import ion_bounds, outwards
from confirm_app.engine import judging
from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.records import NO_DECISION, Decision
from confirm_app.engine.batch.wording import measured_ion
from confirm_app.engine.measurement import Interval
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import Check, Evidence
from confirm_app.models import Injection, Result
from confirm_app.plots.spectra import SPECTRUM_CHECKS
from confirm_app.queries.sameness import link_candidates
from confirm_app.queries.samples import sample_of
from confirm_app.views.results.posted import EVIDENCE_LABELS, evidence_key, ion_key
from confirm_app.views.results.scene import Scene

MAX_LINK_CHOICES = 20


class Option(NamedTuple):
    value: str
    label: str
    chosen: bool


def form_context(scene: Scene) -> dict[str, Any]:
    result, decision, standard = scene.result, scene.result.decision, get_standard(scene.method.standard)
    left_out = {item.ion for item in decision.left_out}
    references = [other for other in scene.injections.values() if other.role == Injection.Role.REFERENCE]
    checks = scene.outcome.judgement.checks if scene.outcome.judgement else []
    times, levels = times_in_effect(scene), Levels(scene.method)
    takes_evidence = standard.further_points and bool(result.verdict)
    sample = sample_of(result.injection) if takes_evidence else None
    files = dict(sample.files.values_list("sha256", "name")) if sample else {}
    return {
        "decision": decision,
        "revertible": keeping_run_rulings(decision, NO_DECISION) != NO_DECISION,
        "bounds_min": times.get("bounds_min"),
        "noise_region_min": times.get("noise_region_min"),
        "candidates": _candidates(scene),
        "ions": [
            {
                "label": ion.label,
                "left_out": position in left_out,
                "bounds": decision.ion_bounds_min.get(position),
                "now": times.get(f"ion_bounds_min_{position}"),
            }
            for position, ion in enumerate(scene.analyte.ions)
        ],
        "set_aside": _set_aside_choices(decision, checks),
        "sets_aside": bool(decision.set_aside) or any(c.kind in (*SPECTRUM_CHECKS, "library_match") for c in checks),
        "base_ion_clause": standard.base_ion_clause,
        "references": [
            Option(str(other.number), f"{other.name} (no. {other.order})", other.number == decision.reference)
            for other in references
            if not other.error and levels.holds(other.record, result.analyte)
        ],
        "evidence": [Option(evidence_key(item), _evidence_label(item, files), True) for item in decision.evidence],
        "evidence_sources": [source for source in judging.EVIDENCE_SOURCES if source.claimed and takes_evidence],
        "evidence_files": files,
        "sample": sample,
        "links": _link_choices(result, takes_evidence)
        if result.verdict and (standard.link_clause or decision.linked)
        else [],
    }


def times_in_effect(scene: Scene) -> dict[str, Interval]:
    """What an empty time field stands for, by the name of its pair."""
    shown, peak = scene.chromatograms, scene.outcome.peak
    if peak is None:
        return {}
    ions = {f"ion_bounds_min_{ion}": ion_bounds(peak, trace) for ion, trace in enumerate(shown.sample.traces)}
    times = {"bounds_min": peak.bounds_min, "noise_region_min": shown.noise_region_min, **ions}
    return {name: outwards(pair) for name, pair in times.items() if pair}


def _candidates(scene: Scene) -> list[Option]:
    chosen_min, shown, options = scene.result.decision.candidate_rt_min, scene.chromatograms, []
    if chosen_min is None and not shown.other_candidates:
        return []
    candidates = sorted(shown.candidates, key=lambda peak: peak.rt_min)
    chosen = None if chosen_min is None else min(candidates, key=lambda p: abs(p.rt_min - chosen_min), default=None)
    for peak in candidates:
        found = [ion for ion in peak.ions if ion]
        height = max((ion.height for ion in found), default=0)
        label = f"{peak.rt_min:.3f} min · height {height:,.0f} · {len(found)} of {len(peak.ions)} ions"
        options.append(Option(repr(chosen_min if peak is chosen else float(peak.rt_min)), label, peak is chosen))
    return options


def _set_aside_choices(decision: Decision, checks: list[Check]) -> list[Option]:
    """Those that are set aside, and those that a check holds against the spectrum."""
    ions = [(item.mz, item.precursor_mz, True) for item in decision.set_aside]
    ions += [(c.mz, c.precursor_mz, False) for c in checks if c.kind in SPECTRUM_CHECKS and c.mz and c.status == "fail"]
    return [Option(ion_key(mz, parent), measured_ion(mz, parent), chosen) for mz, parent, chosen in ions]


def _evidence_label(item: Evidence, files: dict[str, str]) -> str:
    label = ": ".join(filter(None, [EVIDENCE_LABELS.get(item.source, item.source), item.note]))
    return f"{label} ({files[item.sha256]})" if item.sha256 in files else label


def _link_choices(result: Result, spikes: bool) -> list[Option]:
    """The action says why one of them cannot be linked."""
    linked = list(result.links.select_related("injection", "batch"))
    choices = dict.fromkeys(linked, True) | dict(link_candidates(result, MAX_LINK_CHOICES, spikes=spikes))
    joins = " (a link confirms that it is the same sample)"
    return [
        Option(
            str(other.pk), f"{other.injection.name} in {other.batch.name}{'' if is_ours else joins}", other in linked
        )
        for other, is_ours in choices.items()
    ]
