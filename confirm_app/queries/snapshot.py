"""A batch as it was at one moment, whatever has happened to it since."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import msgspec
from django.db.models import QuerySet

from confirm_app import encoding
from confirm_app.audit.result_records import unpacked
from confirm_app.engine.batch.levels import holder_of_runs
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.quantities import Run
from confirm_app.errors import Conflict
from confirm_app.models import Batch, Change, MethodVersion, Result, Revision, Submission
from confirm_app.models.report import Basis
from confirm_app.models.signoff import SignedResult
from confirm_app.queries.batch_checks import batch_checks
from confirm_app.queries.links import links_of
from confirm_app.queries.samples import replaced_results


class Altered(Conflict):
    def __init__(self, what: str) -> None:
        super().__init__(f"{what} Ask the administrator to run “msconfirm verify_audit”.")


class StoredOutcome(NamedTuple):
    digest: str
    data: bytes


def basis_of(batch: Batch) -> Basis:
    """The batch as it is now. The caller holds its lock."""
    injections = list(batch.injections.all())
    live = batch.submissions.exclude(state=Submission.State.RETURNED).order_by("pk")
    latest = dict(live.values_list("injections__number", "pk"))
    version = MethodVersion.objects.select_related("method", "approval").defer("text").get(pk=batch.method_version_id)
    return Basis(
        batch=batch.pk,
        batch_name=batch.name,
        simulated=batch.simulated,
        material=(batch.material_kind, batch.material_source, batch.material_lot),
        method_version=batch.method_version_id,
        change=batch.changes.values_list("pk", flat=True).latest("pk"),
        shots=[injection.record for injection in injections],
        stores={i.number: i.store_sha256 for i in injections if i.store_sha256},
        signoff={i.number: str(i.signoff) for i in injections},
        submissions={i.number: latest[i.number] for i in injections if i.locked},
        checks=[(check.topic, check.status, check.message) for check in batch_checks(batch, injections)],
        method_approved=version.was_approved,
        method_retired=version.retired,
        links=links_of(batch),
        replaced=_replaced(batch),
    )


def _replaced(batch: Batch) -> list[tuple[int, str, str, str]]:
    rows, found = replaced_results([batch.pk]), []
    for pk, analyte in Result.objects.filter(pk__in=list(rows)).order_by("pk").values_list("pk", "analyte"):
        later = rows[pk].injection
        name = later.name if later.batch_id == batch.pk else f"{later.name} in {later.batch.name}"
        found.append((rows[pk].replaces.number, analyte, name, rows[pk].reason))
    return found


class Snapshot:
    """Hands out only results that match their digests and, where they are signed, their signatures."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.version = MethodVersion.objects.select_related("method").get(pk=basis.method_version)
        self.method = self.version.definition
        self.positions = {analyte.name: position for position, analyte in enumerate(self.method.analytes)}
        self.shots = {injection.number: injection for injection in basis.shots}
        self._stored: dict[int, dict[str, StoredOutcome]] = {}
        if self.version.method.former_names and self.submissions:
            self.version.signed_as = next(iter(self.submissions.values())).content.method

    @cached_property
    def submissions(self) -> dict[int, Submission]:
        """Those in force, by id."""
        found = Submission.objects.prefetch_related("signatures").in_bulk(set(self.basis.submissions.values()))
        for submission in found.values():
            digests = {submission.digest, *(signature.digest for signature in submission.signatures.all())}
            if digests != {encoding.digest(unpacked(submission.data))}:
                raise Altered(f"{submission} no longer matches its signatures.")
        return found

    def signed(self, number: int) -> dict[str, SignedResult]:
        """By analyte. Empty for an injection that is in review."""
        if number not in self.basis.submissions:
            return {}
        content = self.submissions[self.basis.submissions[number]].content
        signed = next(injection for injection in content.injections if injection.number == number)
        ours = self.basis.batch_name, self.basis.material, encoding.digest(self.version.text.encode())
        if self.shots[number] not in content.shots or ours != (
            content.batch_name,
            content.material,
            content.method_digest,
        ):
            raise Altered(f"{self.shots[number].name} is no longer what was signed.")
        return {result.analyte: result for result in signed.results}

    def stored(self, number: int) -> dict[str, StoredOutcome]:
        """By analyte, in the method's order."""
        if number not in self._stored:
            rows = revisions_until(self.basis.batch, self.basis.change).filter(result__injection__number=number)
            latest = {name: StoredOutcome(d, bytes(data)) for name, d, data in rows.values_list(*_STORED).iterator()}
            found = {name: latest[name] for name in self.positions if name in latest}
            signed = {name: result.digest for name, result in self.signed(number).items()}
            if signed and signed != {name: stored.digest for name, stored in found.items()}:
                raise Altered(f"The results of {self.shots[number].name} are no longer those that were signed.")
            self._stored[number] = found
        return self._stored[number]

    def text(self, number: int, analyte: str) -> bytes:
        """A result's JSON, byte for byte as digested."""
        stored = self.stored(number)[analyte]
        text = unpacked(stored.data)
        if encoding.digest(text) != stored.digest:
            raise Altered(f"{analyte} in {self.shots[number].name} no longer matches its digest.")
        return text

    def outcome(self, number: int, analyte: str) -> Outcome:
        return _decode(self.text(number, analyte))

    def outcomes(self, number: int) -> Iterator[Outcome]:
        return (self.outcome(number, analyte) for analyte in self.stored(number))

    @cached_property
    def runs(self) -> dict[str, Run]:
        """By analyte, in the method's order. Empty for a method without levels."""
        outcomes = self.outcomes(holder_of_runs(self.basis.shots).number) if self.method.levels else ()
        return {outcome.analyte: outcome.run for outcome in outcomes if outcome.run}

    @cached_property
    def changes(self) -> list[Change]:
        """Processing runs and corrections, the oldest first."""
        changes = Change.objects.filter(batch=self.basis.batch, pk__lte=self.basis.change).defer("shots", "moved")
        return list(changes.select_related("actor", "result__injection").order_by("pk"))

    @cached_property
    def corrections(self) -> dict[tuple[int, str], list[Change]]:
        """By injection number and analyte."""
        found = defaultdict(list)
        for change in self.changes:
            if (
                change.result
                and change.result.analyte in self.positions
                and change.result.injection.number in self.shots
            ):
                found[change.result.injection.number, change.result.analyte].append(change)
        return dict(found)

    @property
    def software_versions(self) -> list[str]:
        return list(dict.fromkeys(change.software_version for change in self.changes))


_STORED = ("result__analyte", "digest", "data")
_decode = msgspec.json.Decoder(Outcome).decode


def revisions_until(batch_id: int, change_id: int) -> QuerySet[Revision]:
    """The oldest first, so that in a dict each result's latest wins."""
    return Revision.objects.filter(result__injection__batch=batch_id, change__lte=change_id).order_by("number")


def runs_until(change: Change) -> dict[str, Outcome]:
    """The results that held the runs after that change, by analyte in the method's order."""
    method = change.method_version.definition
    if not method.levels:
        return {}
    holder = holder_of_runs(msgspec.convert(change.shots, list[InjectionRecord]))
    rows = revisions_until(change.batch_id, change.pk).filter(result__injection__number=holder.number)
    latest, quantified = dict(rows.values_list("result__analyte", "data")), method.quantified
    names = [analyte.name for analyte in method.analytes if analyte.name in quantified and analyte.name in latest]
    return {name: encoding.unpack_as(latest[name], Outcome) for name in names}
