"""What a package needs to recompute results: its own batch's inputs, and those of linked results."""

from collections.abc import Callable

import msgspec

from confirm_app import encoding, storage
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.table import Linked
from confirm_app.evidence import contents
from confirm_app.evidence.contents import BatchRecord, Decided, Link
from confirm_app.evidence.writing import PackageWriter, chunks
from confirm_app.models import MethodVersion, Revision
from confirm_app.queries.snapshot import Altered, revisions_until


def add_stored(writer: PackageWriter, path: str, sha256: str) -> None:
    with storage.open_stored(sha256) as stream:
        if writer.add(path, chunks(stream)).sha256 != sha256:
            raise Altered(f"The stored file for {path} has changed.")


def add_inputs(
    writer: PackageWriter, folder: str, batch: BatchRecord, version: MethodVersion, decisions: list[Decided]
) -> None:
    writer.add_json(folder + contents.BATCH, batch)
    writer.add(folder + contents.METHOD, [version.text.encode()])
    writer.add_json(folder + contents.DECISIONS, decisions)
    for injection in batch.shots:
        if injection.sha256:
            add_stored(writer, contents.data_path(injection, folder), injection.sha256)


def add_links(
    writer: PackageWriter,
    result_id: int,
    linked: list[Linked],
    add_batch: Callable[[PackageWriter, str, Revision, bool], None] | None = None,
) -> list[Link]:
    """Each as it was when it was linked, whatever has happened to its batch since. `add_batch` fills its folder."""
    if not linked:
        return []
    revisions = Revision.objects.filter(result__linked_from=result_id).select_related("result", "change__batch")
    candidates, links = list(revisions.order_by("pk")), []
    for link in linked:
        revision = next((other for other in candidates if other.outcome.table == link.table), None)
        if revision is None:
            raise Altered(f"The linked result {link.label} is not among the stored ones.")
        outcome = revision.outcome
        folder = f"linked/batch{revision.change.batch_id}_change{revision.change_id}_injection{outcome.injection}/"
        if folder + contents.BATCH not in writer.files:
            recorded = bool(link.table.batch.reference_material_recorded)
            (add_batch or _add_linked_batch)(writer, folder, revision, recorded)
        links.append(Link(folder, outcome.injection, outcome.analyte))
    return links


def _add_linked_batch(writer: PackageWriter, folder: str, revision: Revision, material_recorded: bool) -> None:
    """Of that batch's other samples only the places in the order are given, which the rules on blanks need."""
    change, batch, own = revision.change, revision.change.batch, revision.outcome.injection
    version, injections = change.method_version, msgspec.convert(change.shots, list[InjectionRecord])
    kept = {injection.number for injection in injections if injection.number == own or injection.role != "sample"}
    injections = [
        s if s.number in kept else InjectionRecord(s.number, s.order, "", "Another sample", "sample")
        for s in injections
    ]
    material = batch.material_kind, batch.material_source, batch.material_lot
    about = batch.pk, batch.name, batch.simulated, str(version), version.digest
    rows = revisions_until(batch.pk, change.pk).filter(result__injection__number__in=kept)
    latest = {row[:2]: row[2] for row in rows.values_list("result__injection__number", "result__analyte", "data")}
    decisions = []
    for number in sorted(kept):
        texts = [encoding.unpack(latest[number, analyte.name]) for analyte in version.definition.analytes]
        writer.add_lines(folder + contents.results_path(number), texts)
        outcomes = (msgspec.json.decode(text, type=Outcome) for text in texts)
        decisions += [Decided(o.injection, o.analyte, o.decision) for o in outcomes if o.decision]
    add_inputs(writer, folder, BatchRecord(*about, material, material_recorded, injections), version, decisions)
