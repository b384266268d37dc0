"""Putting the instruments' own files into an evidence package."""

from collections.abc import Iterable

from confirm_app.conversion.origins import folder_listing, origin_of
from confirm_app.engine.batch.records import Origin
from confirm_app.evidence.originals import listing_path, part_paths
from confirm_app.evidence.writing import PackageWriter
from confirm_app.models import VendorFile
from confirm_app.queries.snapshot import Altered
from confirm_app.reports.package_sources import add_stored


def kept_originals(batch_id: int) -> dict[tuple[tuple[str, str], ...], dict[str, str]]:
    """By `Origin.files`, the hash of each part."""
    return {origin_of(each.parts).files: each.parts for each in VendorFile.objects.filter(batch=batch_id)}


def add_originals(writer: PackageWriter, batch_id: int, origins: Iterable[Origin], folder: str = "") -> None:
    if not (wanted := {origin.files: origin for origin in origins}):
        return
    kept = kept_originals(batch_id)
    for files, origin in wanted.items():
        if files not in kept:
            raise Altered(f"The record of {origin.name} has changed.")
        name, sha256 = files[0]
        if name.endswith("/") and (listing := folder + listing_path(name, sha256)) not in writer.files:
            writer.add(listing, [folder_listing(kept[files])])
        for path, part_sha256 in part_paths(origin, kept[files]).items():
            if folder + path not in writer.files:
                add_stored(writer, folder + path, part_sha256)
