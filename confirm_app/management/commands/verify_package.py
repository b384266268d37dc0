"""msconfirm verify_package FILE.zip"""

import json
from argparse import ArgumentTypeError
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from confirm_app.evidence.signing import parse_fingerprint
from confirm_app.evidence.verification import Answer, Verification, verify_package
from confirm_app.management.offline import OfflineCommand


def _fingerprint(text: str) -> str:
    try:
        return parse_fingerprint(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from error


class Command(OfflineCommand):
    help = (
        "Checks that an evidence package is unchanged, and that its results follow from the original files. "
        "The exit status is 1 if it finds a fault."
    )

    def add_options(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.zip")
        parser.add_argument(
            "--fingerprint",
            type=_fingerprint,
            metavar="HEX",
            help="the fingerprint of the laboratory's signing key; a package that this key did not sign is a fault",
        )
        parser.add_argument(
            "--batch",
            type=Path,
            action="append",
            metavar="BATCH.zip",
            help="when you check a sample's package, also compare it with this package of the whole batch",
        )

    def run(self, **options: Any) -> int:
        wanted = options.get("fingerprint") or ""
        found = verify_package(
            options["file"],
            lambda line: self.stderr.write(_printable(line), style_func=str),
            wanted,
            options.get("batch") or (),
        )
        if options["format"] == "json":
            self.stdout.write(json.dumps({"intact": not found.difference_count, **asdict(found)}, indent=2))
        else:
            for line in _lines(found, wanted):
                self.stdout.write(_printable(line))
        return 1 if found.difference_count else 0


def _lines(found: Verification, wanted: str) -> Iterator[str]:
    if found.difference_count:
        yield from found.differences
    else:
        checked = f"Files: {found.files}. Signatures: {found.signatures}."
        yield f"Intact. {checked} Results recomputed: {found.results_recomputed}."
        if found.conclusions_derived:
            yield f"Conclusions derived again: {found.conclusions_derived}."
        yield from (f"The excerpts of batch {pk} agree with that batch's package." for pk in found.batches_compared)
    yield ""
    yield f"1. Are the files, signatures and events unchanged? {_answered(found.integrity)}"
    yield f"2. Do the recorded figures follow from the raw data? {_answered(found.figures)}"
    yield from _this_version(found)
    yield ""
    yield from found.notes
    if found.difference_count:
        yield f"NOT INTACT. Differences found: {found.difference_count}."
        return
    yield f"Manifest SHA-256: {found.manifest_sha256}"
    yield f"Chain head: {found.chain_head}"
    if found.fingerprint is None:
        yield "Its origin is unknown: packages of this format are not signed."
        yield "To be sure who made it, ask the laboratory to show the manifest's SHA-256 in its audit trail."
    elif wanted:
        yield f"Signed by the key that you named: {found.fingerprint}"
    else:
        yield f"Signed by the key with the fingerprint {found.fingerprint}"
        yield "Anyone can make a key. Ask the laboratory for its fingerprint, and give that with --fingerprint."


def _answered(answer: Answer) -> str:
    if answer.holds is None:
        return "This could not be checked."
    return "Yes." if answer.holds else f"No. Differences: {answer.difference_count}."


def _this_version(found: Verification) -> Iterator[str]:
    own, others = found.results_by_engine.get(found.engine, 0), found.other_engines
    foreign = sum(found.results_by_engine.values()) - own
    yield f"3. Does this version, with engine {found.engine}, find the same?"
    if own or not foreign or found.same_engine.holds is False:
        yield f"   Results made by this engine: {own}. {_answered(found.same_engine)}"
    if foreign or others.differences:
        yield f"   Results made by another engine: {foreign}. {_answered(others)}"
    if others.differences:
        yield "   These are information, not faults. Another engine may find or measure a peak in another way."
        yield from (f"   {difference}" for difference in others.differences)


def _printable(line: str) -> str:
    """A name in the package must not be able to write lines of its own."""
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in line)
