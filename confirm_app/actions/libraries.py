"""Importing spectral libraries, saving a reference's spectra, and exporting and removing them."""

import io
from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.utils import timezone

from confirm_app import audit, encoding, storage
from confirm_app.actions import library_removals
from confirm_app.actions.guards import checked_text, lock_batch, require_judged
from confirm_app.actions.naming import checked_name
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.errors import Conflict, Refused, Stale
from confirm_app.models import Library, LibraryEntry, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.queries.libraries import reference_spectra
from confirm_app.readers.libraries import read_library_file, write_msp


def import_library(*, actor: User, name: str, origin: str, file_name: str, content: bytes) -> tuple[Library, int]:
    """Adds an MSP or MGF file to the library of that name, which is made if need be. Returns it and the count added."""
    name, file_name = checked_import(actor, name, origin, file_name)
    file = read_library_file(content, name=file_name)
    sha256 = storage.put(io.BytesIO(content), provisional=True).sha256
    with transaction.atomic():
        library = library_for_file(name, origin, sha256)
        add_entries(library, file.spectra(), source_name=file_name, source_sha256=sha256, created_by=actor)
        record_import(actor, library, file_name, sha256, len(file.packed), file.note)
    return library, len(file.packed)


def checked_import(actor: User, name: str, origin: str, file_name: str) -> tuple[str, str]:
    """The library's name and the file's."""
    require(actor, Permission.EDIT_METHODS)
    names = checked_name(name), checked_text(file_name, "file", limit=255)
    if origin not in Library.Origin.values:
        raise Refused("Say whether the library is the laboratory's own or a reference library.", "origin")
    return names


def library_for_file(name: str, origin: str, sha256: str) -> Library:
    """It is locked. The notices of its failed imports go, since a new one follows."""
    library = _locked_library(name, origin, "origin")
    audit.delete_sealed(library.imports.exclude(error=""))
    if library.imports.filter(sha256=sha256).exists():
        raise Conflict(f"This file is already being imported into {library}.", "file")
    if library.entries.filter(source_sha256=sha256).exists():
        raise Conflict(f"{library} already holds the spectra of this file.", "file")
    return library


def record_import(actor: User, library: Library, file_name: str, sha256: str, count: int, note: str) -> None:
    audit.record(
        actor,
        "library.imported",
        f"Imported {file_name} into the library {library}",
        subject=f"library:{library.pk}",
        after={"origin": library.origin, "file": file_name, "sha256": sha256, "spectra": count}
        | ({"note": note} if note else {}),
    )


def save_reference_spectra(
    *, actor: User, result: Result, library_name: str, revision: int | None = None, note: str = ""
) -> list[LibraryEntry]:
    """An entry for each MS stage of a reference's peak, in one of the laboratory's own libraries."""
    require(actor, Permission.EDIT_METHODS)
    library_name, note = checked_name(library_name, "library"), checked_text(note, "note")
    with transaction.atomic():
        require_judged(lock_batch(result.batch_id))
        result = Result.including_retired.select_related("injection", "batch").get(pk=result.pk)
        if revision is not None and revision != result.revision:
            raise Stale("The result changed after you opened it. Look at its spectrum again.")
        spectra, injection = reference_spectra(result), result.injection
        library = _locked_library(library_name, Library.Origin.OWN, "library")
        if library.entries.filter(revision=result.current).exists():
            raise Conflict(f"{library} already holds this spectrum.", "library")
        source = {"source_name": injection.file_name, "source_sha256": injection.sha256, "revision": result.current}
        entries = add_entries(library, spectra, note=note, created_by=actor, **source)
        audit.record(
            actor,
            "library.spectrum_saved",
            f"Saved the spectrum of {result} to the library {library}",
            batch_id=result.batch_id,
            subject=f"library:{library.pk}",
            after={"entries": [entry.pk for entry in entries], "result": result.pk, "revision": result.revision},
            why=note,
        )
    return entries


def export_library(*, actor: User, library: Library) -> bytes:
    """As an MSP file."""
    require(actor, Permission.READ)
    content = write_msp(entry.spectrum for entry in library.entries.iterator()).encode()
    summary, after = f"Exported the library {library}", {"sha256": encoding.digest(content)}
    audit.record(actor, "library.exported", summary, subject=f"library:{library.pk}", after=after)
    return content


def remove_library(*, actor: User, library: Library, reason: str, seen: int | None = None) -> None:
    require(actor, Permission.EDIT_METHODS)
    reason = checked_text(reason, "reason", required=True)
    with transaction.atomic():
        locked = Library.objects.select_for_update().filter(pk=library.pk).first()
        refuse_unseen(news.about_subject(f"library:{library.pk}", seen))
        if locked is None:
            raise Conflict(f"{library} has already been removed.")
        before = {"origin": library.origin, "spectra": library.entries.count()}
        library_removals.begin(locked)
        summary = f"Removed the library {library}"
        audit.record(actor, "library.removed", summary, subject=f"library:{library.pk}", before=before, why=reason)


def remove_entry(*, actor: User, entry: LibraryEntry, reason: str) -> None:
    require(actor, Permission.EDIT_METHODS)
    reason = checked_text(reason, "reason", required=True)
    with transaction.atomic():
        if not audit.delete_sealed(LibraryEntry.objects.filter(pk=entry.pk)):
            raise Conflict(f"{entry} has already been removed.")
        audit.record(
            actor,
            "library.entry_removed",
            f"Removed {entry} from the library {entry.library}",
            subject=f"library:{entry.library_id}",
            before={"entry": entry.pk, "file": entry.source_name, "sha256": entry.source_sha256},
            why=reason,
        )


def _locked_library(name: str, origin: str, field: str) -> Library:
    library, _ = Library.objects.select_for_update(no_key=True).get_or_create(name=name, defaults={"origin": origin})
    if library.origin != origin:
        kind = "the laboratory's own" if library.origin == Library.Origin.OWN else "a reference library"
        raise Conflict(
            f"{library} is {kind}, and a library cannot contain both kinds of spectra. Choose another name.", field
        )
    return library


def add_entries(library: Library, spectra: Iterable[LibrarySpectrum], **provenance: Any) -> list[LibraryEntry]:
    now = timezone.now()
    entries = [
        LibraryEntry(
            library=library,
            name=spectrum.name,
            precursor_mz=spectrum.precursor_mz,
            formula=spectrum.formula or "",
            polarity=spectrum.polarity or "",
            inchikey=spectrum.inchikey or "",
            cas=spectrum.cas or "",
            peaks=spectrum.peaks,
            created_at=now,
            **provenance,
        )
        for spectrum in spectra
    ]
    last = library.entries.order_by("pk").values_list("pk", flat=True).last() or 0
    with audit.sealing(library.entries.filter(pk__gt=last)):
        return LibraryEntry.objects.bulk_create(entries, batch_size=500)
