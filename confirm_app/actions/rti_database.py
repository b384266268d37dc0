"""Filling the RTi database from approved references and from tables, and taking values out of it."""

import io
from collections.abc import Collection, Sequence
from typing import Any

import msgspec
from django.db import transaction
from django.utils import timezone
from msgspec.structs import replace

from confirm_app import audit, encoding, storage
from confirm_app.actions.guards import checked_text, lock_batch, require_judged
from confirm_app.actions.naming import checked_name
from confirm_app.engine.library.hits import compound_key
from confirm_app.engine.method import Analyte
from confirm_app.engine.rti_values import KnownRti, same_compound, scale_of
from confirm_app.engine.suspects import timed_markers
from confirm_app.errors import Conflict, Refused, Stale
from confirm_app.models import Batch, Revision, RtiScale, RtiValue, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.rti_database import compounds_of, marker_set_of, saved_revisions, scales_to_import_into
from confirm_app.queries.screening import reference_rti
from confirm_app.readers.rti_values import read_rti_values, write_rti_values


@transaction.atomic
def save_reference_rti(*, actor: User, batch: Batch, column: str, revisions: Collection[tuple[int, int]]) -> RtiScale:
    """`revisions` has the id and revision of each result that is to give a value. The method's column goes first."""
    require(actor, Permission.EDIT_METHODS)
    batch = lock_batch(batch)
    require_judged(batch)
    version, wanted = batch.method_version, set(revisions)
    method = version.definition
    column = checked_name(method.settings.column or column, "column")
    if not wanted:
        raise Refused("Tick the values that you want to save.")
    if wanted & saved_revisions(batch.pk):
        raise Conflict("Some of these values are in the database already.")
    found = [(one.result, one.value) for one in reference_rti(batch) if one.value]
    chosen = [(result, value) for result, value in found if (result.pk, result.revision) in wanted]
    if len(chosen) < len(wanted):
        raise Stale("A reference was changed or reopened after you opened the page. Look at the values again.")
    markers = [method.analytes[position] for position in timed_markers(method.analytes)]
    scale = _locked_scale(column, marker_set_of(method) or f"Markers of {version.method.name}"[:200], markers)
    stored = Revision.objects.filter(result__in=[result for result, _ in chosen])
    ids = {(result, number): pk for pk, result, number in stored.values_list("pk", "result_id", "number")}
    sources = [
        {
            "revision_id": ids[r.pk, r.revision],
            "source_name": r.injection.file_name,
            "source_sha256": r.injection.sha256,
        }
        for r, _ in chosen
    ]
    _add(actor, scale, [value for _, value in chosen], sources)
    after = {"batch": batch.pk, "values": [[value.name, value.rti, result.pk] for result, value in chosen]}
    summary = f"Saved {len(chosen)} RTi values from the references of {batch.name} to {scale}"
    audit.record(actor, "rti.saved", summary, subject=scale.subject, after=after)
    return scale


def import_rti_values(
    *, actor: User, column: str, marker_set: str, file_name: str, content: bytes
) -> tuple[RtiScale, int, list[str]]:
    """Returns the scale, the number of values, and what the reader noted."""
    require(actor, Permission.EDIT_METHODS)
    column, file_name = checked_name(column, "column"), checked_text(file_name, "file", limit=255)
    if (markers := scales_to_import_into().get(marker_set)) is None:
        raise Refused("Choose the marker set that the values were measured with.", "marker_set")
    values, notes = read_rti_values(content, name=file_name, column=column, marker_set=marker_set)
    low, high = markers[0].marker_index or 0, markers[-1].marker_index or 0
    if outside := listed(value.name for value in values if not low <= value.rti <= high):
        raise Refused(f"{marker_set} runs from {low:g} to {high:g}. The RTi lies outside it for {outside}.", "file")
    sha256 = storage.put(io.BytesIO(content), provisional=True).sha256
    with transaction.atomic():
        scale = _locked_scale(column, marker_set, markers)
        if scale.measurements.filter(source_sha256=sha256).exists():
            raise Conflict(f"{scale} already holds the values of this file.", "file")
        _add(actor, scale, values, [{"source_name": file_name, "source_sha256": sha256}] * len(values))
        after = {"file": file_name, "sha256": sha256, "values": len(values)}
        audit.record(actor, "rti.imported", f"Imported {file_name} into {scale}", subject=scale.subject, after=after)
    return scale, len(values), notes


def export_rti_values(*, actor: User, scale: RtiScale) -> bytes:
    require(actor, Permission.READ)
    values = (compound.known for compound in compounds_of(scale) if compound.known)
    content = write_rti_values(values, scale.column, scale.marker_set).encode("utf-8-sig")
    after = {"sha256": encoding.digest(content)}
    audit.record(actor, "rti.exported", f"Exported the RTi values of {scale}", subject=scale.subject, after=after)
    return content


@transaction.atomic
def remove_rti_values(*, actor: User, value: RtiValue, reason: str, whole_file: bool = False) -> int:
    """With `whole_file`, also every other value of its scale that came from the same file."""
    require(actor, Permission.EDIT_METHODS)
    reason, scale = checked_text(reason, "reason", required=True), value.scale
    RtiScale.objects.select_for_update(no_key=True).get(pk=scale.pk)
    rows = scale.measurements.filter(**({"source_sha256": value.source_sha256} if whole_file else {"pk": value.pk}))
    removed = [list(row) for row in rows.values_list("name", "rti")]
    if not removed:
        raise Conflict(f"The {value} has already been removed.")
    audit.delete_sealed(rows)
    what = f"{len(removed)} RTi values of {value.source_name}" if whole_file else f"the {value}"
    before = {"file": value.source_name, "sha256": value.source_sha256, "values": removed}
    audit.record(actor, "rti.removed", f"Removed {what} from {scale}", subject=scale.subject, before=before, why=reason)
    return len(removed)


def _locked_scale(column: str, marker_set: str, markers: Sequence[Analyte]) -> RtiScale:
    key = encoding.digest(encoding.to_json([compound_key(column), scale_of(markers)]))
    rows = msgspec.to_builtins([replace(one, internal_standard=None, internal_standard_kind=None) for one in markers])
    values = {"column": column, "marker_set": marker_set, "marker_rows": rows}
    return RtiScale.objects.select_for_update(no_key=True).get_or_create(key=key, defaults=values)[0]


def _add(actor: User, scale: RtiScale, values: Sequence[KnownRti], sources: Sequence[dict[str, Any]]) -> None:
    _require_one_formula_a_name(scale, values)
    common = {"scale": scale, "created_by": actor, "created_at": timezone.now()}
    rows = [
        RtiValue(
            name=name, formula=formula, ions=msgspec.to_builtins(ions), rti=rti, count=n, sd=sd, **common, **source
        )
        for (name, formula, ions, rti, n, sd), source in zip(values, sources, strict=True)
    ]
    last = scale.measurements.values_list("pk", flat=True).last() or 0
    with audit.sealing(scale.measurements.filter(pk__gt=last)):
        RtiValue.objects.bulk_create(rows, batch_size=500)


def _require_one_formula_a_name(scale: RtiScale, values: Sequence[KnownRti]) -> None:
    """Or the values of two compounds would be averaged."""
    first: dict[str, str] = {}
    for name, formula in (*scale.measurements.values_list("name", "formula"), *(value[:2] for value in values)):
        other = first.setdefault(compound_key(name), formula) if formula else formula
        if not same_compound(other, formula):
            raise Conflict(f"{name} would have two formulas in {scale}: {other} and {formula}. Nothing was saved.")
