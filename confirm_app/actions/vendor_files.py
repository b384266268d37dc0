"""Keeping vendors' files with a batch, and giving them rows until they are converted. The caller holds its lock."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import cast

import msgspec

from confirm_app import audit
from confirm_app.actions.uploads import Received
from confirm_app.conversion.converters import Converter, obstacle
from confirm_app.conversion.origins import origin_of
from confirm_app.conversion.rows import names_original
from confirm_app.errors import Conflict, Refused
from confirm_app.jobs.heartbeats import known_converters
from confirm_app.models import Batch, Injection, VendorFile
from confirm_app.readers.data import vendor
from confirm_app.readers.file_names import is_wiff
from confirm_app.readers.worklists import file_stem, guess_role


def keep_vendor_files(batch: Batch, received: Sequence[Received]) -> dict[VendorFile, list[Injection]]:
    """Those that bring something new, each with the rows that it takes over from an earlier version of itself."""
    hashes: dict[str, str] = {}
    for item in received:
        if hashes.setdefault(item.part, item.sha256) != item.sha256:
            raise _name_taken(item.name)
    sizes = {item.part: item.size for item in received}
    known = {vendor.original_key(each.name): each for each in batch.vendor_files.order_by("pk")} if received else {}
    kept: dict[VendorFile, list[Injection]] = {}
    for name, parts in vendor.by_original(hashes).items():
        earlier = known.get(vendor.original_key(name))
        rows = list(batch.injections_and_held.filter(vendor_file=earlier)) if earlier else []
        if earlier and parts.items() <= earlier.parts.items():
            if not rows and not has_converted_copy(name, list(batch.injections_and_held)):
                kept[earlier] = []  # its rows were removed or withdrawn
            continue
        completes = earlier is not None and all(earlier.parts.get(part, parts[part]) == parts[part] for part in parts)
        open_rows = [row for row in rows if not row.sha256 and not row.locked and (completes or row.error)]
        if rows and not open_rows:
            raise _name_taken(name)
        new = VendorFile(batch=batch, parts={}, size=0)
        if earlier and completes:
            new.parts, new.size = earlier.parts, earlier.size
            new = earlier if batch.status == Batch.Status.DRAFT else new
        new.size += sum(sizes[part] for part in parts if part not in new.parts)
        new.parts = new.parts | parts
        new.name = vendor.original_name(new.parts)
        new.save()
        kept[new] = open_rows
    return kept


def keep_replacement(injection: Injection, received: Sequence[Received]) -> VendorFile:
    """An injection that has results does not give up its file for one that cannot be converted."""
    parts, converters = {item.part: item.sha256 for item in received}, known_converters()
    name = vendor.original_name(parts)
    if len(vendor.by_original(parts)) > 1 or len(parts) < len(received):
        raise Refused("Choose one file or folder.", "file")
    if cause := obstacle(parts, converters):
        raise Refused(f"{name}: {cause}", "file")
    if lacking := vendor.lacking_part(parts):
        raise Refused(f"{name} needs {lacking} beside it. Send the two together, or in one zip.", "file")
    original = injection.batch.vendor_files.create(name=name, parts=parts, size=sum(item.size for item in received))
    injection.file_name = name
    assign_original(injection, original, converters)
    injection.save()
    return original


def one_row_for_each_original(draft: Batch) -> dict[str, VendorFile]:
    """Takes back the rows that a worklist gave to a wiff file's samples. Returns the originals by name."""
    originals: dict[str, VendorFile] = {}
    surplus = []
    for row in draft.injections.exclude(vendor_file=None).select_related("vendor_file"):
        original = cast(VendorFile, row.vendor_file)
        if original.name in originals:
            surplus.append(row.pk)
        elif is_wiff(original.name) and row.in_worklist:
            row.file_name, row.dilution, row.cutoff_factor = original.name, 1, 1
            name_after_file(row, original.name)
            row.save()
        originals.setdefault(original.name, original)
    if surplus:
        audit.delete_sealed(draft.injections.filter(pk__in=surplus))
    return originals


def assign_original(injection: Injection, original: VendorFile, converters: Sequence[Converter]) -> None:
    """Does not save it. What stands in the way is shown at once, and is tried all the same when the batch starts."""
    if not injection.file_name or names_original(injection.file_name, original.name):
        injection.file_name = original.name
    injection.vendor_file, injection.origin = original, msgspec.to_builtins(origin_of(original.parts))
    injection.sha256, injection.size, injection.measured_with = "", 0, ""
    cause = obstacle(original.parts, converters)
    injection.error = f"{original.name}: {cause}" if cause else ""
    injection.status = Injection.Status.FAILED if cause else Injection.Status.UPLOADED


def name_after_file(injection: Injection, file_name: str) -> None:
    """For an injection that no worklist describes. Does not save it."""
    injection.name, injection.role_guessed = PurePosixPath(file_name.removesuffix(".gz")).stem, True
    injection.role = guess_role(injection.name, washes=bool(injection.batch.method_version.definition.levels))
    injection.sample_id, injection.level, injection.in_worklist = "", "", False


def stands_for_whole_wiff(injection: Injection) -> bool:
    """Its samples are not known until it is converted."""
    is_unnamed = injection.name in (file_stem(injection.file_name), injection.file_name)
    return not injection.sha256 and is_wiff(injection.file_name) and is_unnamed


def has_converted_copy(name: str, injections: Sequence[Injection]) -> bool:
    """A vendor's file often lies beside its converted copy, and is then no injection of its own."""
    return any(is_copy_of(name, each.file_name) for each in injections if each.sha256 and not each.vendor_file_id)


def is_copy_of(name: str, file_name: str) -> bool:
    stem, other = file_stem(name).casefold(), file_stem(file_name).casefold()
    return other == stem or (is_wiff(name) and other.startswith(f"{stem}-"))


def can_convert_any(batch: Batch) -> bool:
    converters = [converter for converter in known_converters() if not converter.fault]
    originals = batch.vendor_files.filter(injections__presence=Injection.Presence.PRESENT).distinct()
    return bool(converters) and any(not vendor.export_advice(each.parts) for each in originals)


def _name_taken(name: str) -> Conflict:
    return Conflict(f"The batch has another file named {name}. Rename this one, or replace that one.", "files")
