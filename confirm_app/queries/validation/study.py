"""Reads the controls of the chosen batches, and gives all that a validation report says."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime

import msgspec
from django.db.models import F

from confirm_app import encoding
from confirm_app.audit.result_records import unpacked
from confirm_app.engine import judging
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.differences import differences
from confirm_app.engine.method import Analyte, Record
from confirm_app.engine.performance.assessment import AnalyteFigures, assess_analyte
from confirm_app.engine.performance.observations import Observed, observe
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Batch, Injection, Method, MethodVersion, Revision, User
from confirm_app.permissions import Permission, may
from confirm_app.queries.batch_checks import acquired_at
from confirm_app.queries.snapshot import Altered
from confirm_app.queries.trends.controls import instrument_of
from confirm_app.queries.trends.exclusions import exclusions_in_force
from confirm_app.queries.validation.omissions import Omission, omissions_of
from confirm_app.queries.validation.standing import fingerprint

USUAL_PERCENT, LEAST_PERCENT, MOST_BATCHES = 95.0, 50.0, 50

_decode = msgspec.json.Decoder(Outcome).decode


class StudiedBatch(Record, frozen=True):
    id: int
    name: str
    version: int
    acquired: datetime | None  # its first injection; None: no file says
    instruments: list[str]
    lot: str
    approved: bool
    simulated: bool
    fingerprint: str


class StudiedVersion(Record, frozen=True):
    number: int
    digest: str
    criteria: str
    changes: list[tuple[str, str, str, str]]  # since the version before it in the study: analyte, what, before, after


class Study(Record, frozen=True):
    """Exactly what the signature is bound to."""

    method: str
    required_percent: float
    versions: list[StudiedVersion]
    editions: list[str]  # of the standard, and of our reading of it
    batches: list[StudiedBatch]
    passed_over: list[tuple[int, str]]  # batches of the method that lie between the chosen ones
    omissions: list[Omission]
    loosened: list[str]  # the analytes that were judged by looser criteria than the standard's
    analytes: list[AnalyteFigures]

    @property
    def digest(self) -> str:
        return encoding.digest(encoding.to_json(self))

    @property
    def simulated(self) -> bool:
        return any(batch.simulated for batch in self.batches)


def study_of(method: Method, batch_ids: Collection[int], required_percent: float = USUAL_PERCENT) -> Study:
    """The analytes are those of the latest version among the batches."""
    if not LEAST_PERCENT <= required_percent <= 100:
        raise Refused(f"The required identification rate must be from {LEAST_PERCENT:g} to 100.", "share")
    batches = _chosen(method, batch_ids)
    versions = sorted({batch.method_version for batch in batches}, key=lambda version: version.number)
    targets = [analyte for analyte in versions[-1].definition.analytes if analyte.is_target]
    readers = [_BatchReader(batch) for batch in batches]
    observed = defaultdict(list)
    for reader in readers:
        for name, found in reader.observations(targets):
            observed[name].append(found)
    between = Batch.objects.filter(method_version__method=method, pk__range=(batches[0].pk, batches[-1].pk))
    between = between.exclude(pk__in=batch_ids).exclude(status=Batch.Status.DRAFT).order_by("pk")
    return Study(
        method.name,
        float(required_percent),
        [_studied_version(version, before) for version, before in zip(versions, [None, *versions], strict=False)],
        sorted({edition for reader in readers for edition in reader.editions}),
        [reader.studied for reader in readers],
        list(between.values_list("pk", "name")),
        [each for reader in readers for each in reader.omissions],
        [analyte.name for analyte in targets if any(analyte.name in reader.loosened for reader in readers)],
        [assess_analyte(analyte, observed[analyte.name], required_percent) for analyte in targets],
    )


def signing_obstacle(user: User, study: Study) -> str:
    """Why this person may not sign it; empty if they may."""
    if not may(user, Permission.APPROVE):
        return "Only a supervisor can sign."
    if any(each.author == user.pk for each in study.omissions):
        return "You excluded or changed a result that this report uses, so someone else must sign it."
    return ""


def _chosen(method: Method, ids: Collection[int]) -> list[Batch]:
    if not 0 < len(set(ids)) <= MOST_BATCHES:
        raise Refused(f"Choose between 1 and {MOST_BATCHES} batches.", "batch")
    found = Batch.objects.filter(pk__in=ids, method_version__method=method)
    batches = list(found.select_related("method_version").order_by("pk"))
    if strangers := set(ids) - {batch.pk for batch in batches}:
        raise Refused(f"Batch {min(strangers)} is not a batch of {method}.", "batch")
    if busy := next((batch for batch in batches if batch.status not in Batch.JUDGED), None):
        raise Conflict(f"{busy} has no results now: its state is '{busy.get_status_display().lower()}'.", "batch")
    _refuse_copies(batches)
    return batches


def _refuse_copies(batches: Sequence[Batch]) -> None:
    """A run that was uploaded twice would count as two runs that agree perfectly."""
    judged = Injection.objects.filter(batch__in=batches, role__in=("positive_control", "negative_control"), error="")
    names, first = {batch.pk: batch.name for batch in batches}, dict[str, int]()
    for pk, name, sha256 in judged.order_by("batch", "order").values_list("batch", "name", "sha256"):
        if first.setdefault(sha256, pk) != pk:
            both = f"{names[first[sha256]]} and {names[pk]}"
            raise Refused(
                f"{both} both contain the file of {name}, so it would count twice. Choose only one of them.", "batch"
            )


def _studied_version(version: MethodVersion, before: MethodVersion | None) -> StudiedVersion:
    method = version.definition
    found = differences(before.definition, method) if before else []
    changes = [(each.analyte, each.what, each.before, each.after) for each in found]
    return StudiedVersion(
        version.number, version.digest, judging.criteria_name(method.standard, method.profile), changes
    )


class _BatchReader:
    def __init__(self, batch: Batch) -> None:
        self._batch, self._method = batch, batch.method_version.definition
        mark = fingerprint(batch)  # before all else, so that a change during the reading shows at the signing
        self._injections = list(Injection.on_record.filter(batch=batch))
        self.omissions, self.loosened, self.editions = list(omissions_of(batch)), set[str](), set[str]()
        present = [each for each in self._injections if not each.presence]
        self.studied = StudiedBatch(
            batch.pk,
            batch.name,
            batch.method_version.number,
            min(filter(None, map(acquired_at, present)), default=None),
            sorted(set(map(instrument_of, present)) - {""}),
            batch.material_lot,
            batch.status == Batch.Status.APPROVED,
            batch.simulated,
            mark,
        )

    def observations(self, targets: Sequence[Analyte]) -> Iterator[tuple[str, Observed]]:
        pk, injections, outcomes = self._batch.pk, [each.record for each in self._injections], self._outcomes()
        names, own = (
            {injection.number: injection.name for injection in injections},
            {each.name: each for each in self._method.analytes},
        )
        excluded = defaultdict(set)
        for each in exclusions_in_force([pk]).filter(measure=""):
            excluded[each.result.analyte].add(each.result.injection.number)
        for target in targets:
            name, analyte = target.name, own.get(target.name)
            if analyte is None or not analyte.is_target:
                self.omissions.append(
                    Omission(pk, "", name, "Left out", "The analyte is not in this batch's version of the method.")
                )
                continue
            if analyte.unit != target.unit and name in self._method.quantified:
                self.omissions.append(
                    Omission(
                        pk, "", name, "Left out", "The analyte has another unit in this batch's version of the method."
                    )
                )
                continue
            # A point whose internal standard is excluded has no response to trust.
            without = excluded[name] | excluded[analyte.internal_standard or name]
            found = observe(pk, self._method, analyte, injections, outcomes[name], without)
            why = "It has no peak, but it could not be judged as negative."
            self.omissions += [Omission(pk, names[number], name, "Left out", why) for number in found.unjudged]
            judgements = [outcome.judgement for outcome in outcomes[name].values() if outcome.judgement]
            self.editions |= {judgement.criteria_version for judgement in judgements}
            if any(departure.loosens for judgement in judgements for departure in judgement.departures):
                self.loosened.add(name)
            yield name, found
        for name in sorted({name for name, each in own.items() if each.is_target} - {each.name for each in targets}):
            self.omissions.append(
                Omission(
                    pk, "", name, "Left out", "The analyte is not in the latest method version of the chosen batches."
                )
            )

    def _outcomes(self) -> dict[str, dict[int, Outcome]]:
        """By analyte and injection number."""
        controls = {i.pk: i for i in self._injections if i.role != Injection.Role.SAMPLE and not i.presence}
        targets = [each.name for each in self._method.analytes if each.is_target]
        rows = Revision.objects.filter(result__injection__in=controls, result__retired=False)
        rows = rows.filter(number=F("result__revision"), result__analyte__in=targets)
        found: dict[str, dict[int, Outcome]] = defaultdict(dict)
        for pk, name, digest, data in rows.values_list(
            "result__injection", "result__analyte", "result__digest", "data"
        ):
            if encoding.digest(text := unpacked(data)) != digest:
                raise Altered(f"{name} in {controls[pk].name} of {self._batch} no longer matches its digest.")
            found[name][controls[pk].number] = _decode(text)
        return found
