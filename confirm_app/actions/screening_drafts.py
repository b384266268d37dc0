"""Drafts that a screen needs and leads to: suspects from the RTi database, and a method to confirm the hits."""

import json
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import msgspec
from django.db import transaction
from msgspec.structs import replace

from confirm_app.actions.guards import lock_batch, require_judged
from confirm_app.actions.method_drafts import begin_draft, keep_draft, lock_draft
from confirm_app.engine.library.hits import compound_key
from confirm_app.engine.method import NEW_SETTINGS, Analyte, Method
from confirm_app.engine.proposal.from_hits import analyte_to_confirm
from confirm_app.engine.rti_values import KnownRti, same_compound, scale_of
from confirm_app.engine.standards import get_standard
from confirm_app.engine.suspects import SCREENING, USUAL_TOLERANCE_PPM
from confirm_app.errors import Conflict, Refused, Stale
from confirm_app.models import Batch, MethodDraft, RtiScale, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.rti_database import compounds_of
from confirm_app.queries.screening import hits_in_samples
from confirm_app.readers.methods.typed import read_typed


class Taken(NamedTuple):
    draft: MethodDraft
    added: list[str]
    updated: list[str]  # analytes that the draft had already, and that got the RTi
    left_out: list[str]  # the database has no ions for them, or the draft has another formula or role under the name


@transaction.atomic
def add_suspects(*, actor: User, scale: RtiScale, keys: Collection[str], draft: MethodDraft | None = None) -> Taken:
    """To a draft, or else to a new screening method. A draft without markers gets those of the scale."""
    wanted = set(keys)
    values = [compound.known for compound in compounds_of(scale) if compound.known and compound.key in wanted]
    if not values:
        raise Refused("Tick the compounds that you want to add to the method.")
    empty = Method(SCREENING, [], NEW_SETTINGS)
    draft = lock_draft(actor, draft or begin_draft(actor=actor, definition=empty, name=f"Screen with {scale}"[:200]))
    content = json.loads(draft.text)
    method = read_typed(content).method
    _require_same_scale(draft, method, scale)
    content["settings"] = content.get("settings", {}) | {"column": method.settings.column or scale.column}
    places = {compound_key(analyte.name): place for place, analyte in enumerate(method.analytes)}
    markers = [analyte for analyte in method.analytes if analyte.marker_index is not None]
    for marker in () if markers else scale.markers:
        if (place := places.get(compound_key(marker.name))) is None:
            content["analytes"].append(msgspec.to_builtins(marker))
        else:
            content["analytes"][place]["marker_index"] = marker.marker_index
    taken, marker_keys = Taken(draft, [], [], []), {key for _, key in scale_of(scale.markers)}
    for value in values:
        key = compound_key(value.name)
        place = places.get(key)
        if key in marker_keys or not (value.ions if place is None else _may_take(method.analytes[place], value)):
            taken.left_out.append(value.name)
        elif place is None:
            content["analytes"].append(msgspec.to_builtins(_suspect(value, markers or scale.markers)))
            taken.added.append(value.name)
        else:
            content["analytes"][place]["stored_rti"] = round(value.rti, 2)
            taken.updated.append(value.name)
    keep_draft(actor=actor, draft=draft, content=content, name=draft.name, revision=draft.revision)
    return taken


def _require_same_scale(draft: MethodDraft, method: Method, scale: RtiScale) -> None:
    if (own := scale_of(method.analytes)) and own != scale_of(scale.markers):
        raise Conflict(f"{draft} has other markers than {scale.marker_set}, so these values are not valid for it.")
    if (column := method.settings.column) and compound_key(column) != compound_key(scale.column):
        raise Conflict(f"{draft} is for the column {column}, and these values were measured on {scale.column}.")


def _may_take(analyte: Analyte, value: KnownRti) -> bool:
    return analyte.is_target and same_compound(analyte.formula or "", value.formula)


def _suspect(value: KnownRti, markers: list[Analyte]) -> Analyte:
    """An imported ion has no tolerance of its own. It is measured by the same instrument as the markers."""
    of_markers = [ion.tolerance_ppm for marker in markers for ion in marker.ions]
    usual_ppm = max(filter(None, of_markers), default=None) if of_markers else USUAL_TOLERANCE_PPM
    ions = [replace(ion, tolerance_ppm=ion.tolerance_ppm or usual_ppm) if ion.adduct else ion for ion in value.ions]
    return Analyte(value.name, ions, formula=value.formula or None, stored_rti=round(value.rti, 2))


@transaction.atomic
def draft_confirmation(
    *, actor: User, batch: Batch, standard: str, result_ids: Collection[int] | None = None
) -> MethodDraft:
    """An analyte for each suspect that is a hit in a sample, or else for each of these results."""
    require(actor, Permission.EDIT_METHODS)
    if get_standard(standard).screening:
        raise Refused("Choose a standard for identification. This one is only for screening.", "standard")
    batch = lock_batch(batch)
    require_judged(batch)
    rows = hits_in_samples(batch)
    if result_ids is not None:
        rows = batch.results.filter(pk__in=result_ids, has_peak=True).exclude(verdict="")
    positions = dict(rows.values_list("pk", "position"))
    if result_ids and len(positions) < len(set(result_ids)):
        raise Stale("A ticked result no longer has a peak. Look at the hits again.")
    if not positions:
        raise Refused("No sample has a hit." if result_ids is None else "Tick the results that you want to confirm.")
    hits = defaultdict(list)
    for pk, outcome in sorted(current_outcomes(positions).items()):
        hits[positions[pk]].append(outcome)
    screen = batch.method_version.definition
    analytes = [analyte_to_confirm(screen.analytes[position], own) for position, own in hits.items()]
    analytes.sort(key=lambda analyte: (analyte.rt_min, analyte.name))
    settings = replace(screen.settings, acquisition=None, reference_rule=None)
    name = f"Confirmation of {batch.name}"[:200]
    return begin_draft(actor=actor, definition=Method(standard, analytes, settings), name=name)
