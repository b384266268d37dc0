"""The decision that the correction form's fields make."""

from typing import Literal

from django.http import QueryDict

from confirm_app.actions.typed_times import NOT_GIVEN, with_times_completed
from confirm_app.engine import judging
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.measurement import Interval
from confirm_app.engine.table import Evidence, LeftOut, SetAside
from confirm_app.errors import Refused
from confirm_app.models import Result
from confirm_app.views.typed_numbers import is_whole_number, typed_number

AUTOMATIC_TIME = "auto"  # what the page sends for the half of a pair that was left empty
EVIDENCE_LABELS = {source.key: source.label for source in judging.EVIDENCE_SOURCES}
_HOLDS: dict[str, Literal["withheld", "reinject"] | None] = {"": None, "withheld": "withheld", "reinject": "reinject"}
_OVERLAPS: dict[str, Literal["fit", "drop"] | None] = {"": None, "fit": "fit", "drop": "drop"}


def ion_key(mz: float, precursor_mz: float | None) -> str:
    """As JavaScript prints the two numbers."""
    return " ".join(repr(float(value)).removesuffix(".0") for value in (mz, precursor_mz) if value)


def evidence_key(item: Evidence) -> str:
    return f"{item.source} {' '.join(item.note.split())} {item.sha256}".strip()


def decision_from(posted: QueryDict, result: Result, why: str) -> Decision:
    """Ions that are newly left out or set aside take `why` as their reason; earlier ones keep theirs."""
    saved, peak = result.decision, posted.get("peak", "")
    ion_count = len(result.batch.method_version.definition.analytes[result.position].ions)
    reasons = {item.ion: item.reason for item in saved.left_out}
    left_out = [whole_number(text, "left_out") for text in posted.getlist("left_out")]
    kept_aside = {ion_key(item.mz, item.precursor_mz): item for item in saved.set_aside}
    evidence = [item for item in saved.evidence if evidence_key(item) in posted.getlist("evidence")]
    source, note = posted.get("evidence_source", ""), posted.get("evidence_note", "").strip()
    if source or note:
        if source not in EVIDENCE_LABELS:
            raise Refused("Choose the kind of evidence.", "evidence_source")
        if not note and source != "no_other_ions":
            raise Refused("Say what was added, or which detector was used.", "evidence_note")
        evidence.append(Evidence(source, note, posted.get("evidence_file", "") if source == "other_detector" else ""))
    if posted.get("hold", "") not in _HOLDS:
        raise Refused("A result can only be withheld or sent for reinjection.", "hold")
    if posted.get("overlap", "") not in _OVERLAPS:
        raise Refused("Overlapping peaks are separated by a fit or by a drop.", "overlap")
    decision = Decision(
        bounds_min=_interval(posted, "bounds_min"),
        ion_bounds_min={i: own for i in range(ion_count) if (own := _interval(posted, f"ion_bounds_min_{i}"))},
        candidate_rt_min=None if peak in ("", "none") else number(peak, "peak"),
        no_peak=peak == "none",
        noise_region_min=_interval(posted, "noise_region_min"),
        left_out=[item for item in saved.left_out if item.ion in left_out]
        + [LeftOut(ion, why) for ion in left_out if ion not in reasons],
        set_aside=[kept_aside.get(key) or _set_aside(key, why) for key in dict.fromkeys(posted.getlist("set_aside"))],
        base_ion=optional_whole_number(posted, "base_ion"),
        reference=optional_whole_number(posted, "reference"),
        evidence=evidence,
        hold=_HOLDS[posted.get("hold", "")],
        overlap=_OVERLAPS[posted.get("overlap", "")],
        excluded=saved.excluded,
        waiver=saved.waiver,
    )
    return with_times_completed(result, decision)


def dropping_from(posted: QueryDict) -> list[tuple[int, int]]:
    """The results that the preview named, each as `id.revision`."""
    pairs = (each.partition(".") for each in posted.get("dropping", "").split())
    return [(whole_number(pk, "dropping"), whole_number(revision, "dropping")) for pk, _, revision in pairs]


def links_from(posted: QueryDict, result: Result) -> list[Result] | None:
    """None if they are as they were."""
    wanted = {whole_number(text, "links") for text in posted.getlist("links")}
    if wanted == set(result.links.values_list("pk", flat=True)):
        return None
    links = list(Result.objects.filter(pk__in=wanted).order_by("pk"))
    if len(links) < len(wanted):
        raise Refused("A result that you chose to link no longer exists.", "links")
    return links


def _set_aside(key: str, why: str) -> SetAside:
    mz, _, precursor_mz = key.partition(" ")
    return SetAside(number(mz, "set_aside"), why, number(precursor_mz, "set_aside") if precursor_mz else None)


def _interval(posted: QueryDict, name: str) -> Interval | None:
    start, end = (posted.get(f"{name}_{side}", "").strip() for side in ("start", "end"))
    if bool(start) != bool(end):
        raise Refused("Give both the start and the end.", name)
    return (_time(start, name), _time(end, name)) if start else None


def _time(text: str, field: str) -> float:
    return NOT_GIVEN if text == AUTOMATIC_TIME else number(text, field)


def number(text: str, field: str) -> float:
    try:
        return float(typed_number(text.replace(",", "."), field))
    except ValueError:
        raise Refused(f"'{text[:30]}' is not a number.", field) from None


def whole_number(text: str, field: str) -> int:
    if not is_whole_number(text):
        raise Refused(f"The {field.replace('_', ' ')} must be given as a whole number.", field)
    return int(text)


def optional_whole_number(posted: QueryDict, field: str) -> int | None:
    return whole_number(text, field) if (text := posted.get(field, "")) else None
