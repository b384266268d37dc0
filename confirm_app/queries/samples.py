"""Samples as wholes, across their batches, with the conclusions that their results now give."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import msgspec
from django.db.models import F, Q, QuerySet

from confirm_app import encoding
from confirm_app.engine.concluding import absorbed, conclude_sample, is_decisive, overturns, spread_limit_of, standing
from confirm_app.engine.conclusions import (
    Contribution,
    Reliance,
    SampleConclusion,
    SampleInjection,
    SignedReinjection,
    SignedSample,
)
from confirm_app.engine.quantities import Quantity
from confirm_app.models import (
    Batch,
    Injection,
    MethodVersion,
    Reinjection,
    Result,
    Sample,
    SampleFile,
    SamplePair,
    Settlement,
    Submission,
)

# outdated: every injection is approved, but nobody has signed the conclusions as they now are.
SampleState = Literal["in_review", "submitted", "approved", "outdated"]


class Dispute(NamedTuple):
    """A conflict with a result that is already approved."""

    conclusion: SampleConclusion
    approved: list[Injection]


class _Measured(msgspec.Struct):
    quantity: Quantity | None = None


class _Judged(NamedTuple):
    injection: int
    pk: int
    analyte: str
    digest: str
    verdict: str
    finding: str
    quantity: Quantity | None


class _Signed(msgspec.Struct):
    samples: list[SignedSample] = []


class _SignedWhole(NamedTuple):
    injections: set[int]
    conclusions: dict[str, SampleConclusion]  # by the analyte's folded name


class WholeSample:
    """Read once: make a new one after a change. `parts` are its rows, and `injections` begin with the earliest."""

    def __init__(self, parts: list[Sample], injections: list[Injection], shared: "_Shared") -> None:
        self.parts, self.injections, self._shared = parts, injections, shared
        self.head, self.pk = parts[0], parts[0].pk
        self.by_id = {injection.pk: injection for injection in injections}
        self.sample_id = next((part.sample_id for part in parts if part.sample_id), "")
        self.name = self.sample_id or (injections[0].name if injections else str(self.head))

    def __str__(self) -> str:
        return self.name

    @property
    def batches(self) -> list[Batch]:
        return list(dict.fromkeys(injection.batch for injection in self.injections))

    @property
    def is_plain(self) -> bool:
        """It has one injection, and was not signed with more. So its results are its conclusions."""
        return len(self.injections) < 2 and not any(map(self.signed_with, self.by_id))

    def injections_of(self, part: Sample) -> list[Injection]:
        return [injection for injection in self.injections if key_of(injection) == key_of_sample(part)]

    def signed_with(self, injection: int) -> set[int]:
        """The ids of the injections whose conclusions were signed with this one; none if it was signed by itself."""
        signed = self._shared.signed.get(injection)
        return signed.injections if signed else set()

    @property
    def files(self) -> QuerySet[SampleFile]:
        return SampleFile.objects.filter(sample__in=self.parts, withdrawn=False)

    @cached_property
    def pair(self) -> SamplePair | None:
        return SamplePair.objects.filter(Q(a__in=self.parts) | Q(b__in=self.parts)).select_related("a", "b").first()

    @cached_property
    def reinjections(self) -> list[Reinjection]:
        rows = [row for pk in self.by_id for row in self._shared.reinjections.get(pk, ())]
        return sorted((row for row in rows if row.injection_id in self.by_id), key=lambda row: row.pk)

    @cached_property
    def conclusions(self) -> list[SampleConclusion]:
        """One for each analyte that has a verdict, in the method's order."""
        limits = {pk: each.batch.method_version.definition.settings.spread_percent for pk, each in self.by_id.items()}
        found = []
        for analyte, contributions in self._contributions():
            limit = spread_limit_of(contributions, limits)
            conclusion = conclude_sample(analyte, contributions, limit)
            if conclusion.conflict and (row := self._settlement(conclusion)):
                reliance = Reliance(row.injections, row.reason, row.made_by.display_name)
                conclusion = conclude_sample(analyte, contributions, limit, reliance)
            found.append(conclusion)
        return found

    def conclusion(self, analyte: str) -> SampleConclusion | None:
        return next((each for each in self.conclusions if each.analyte.casefold() == analyte.casefold()), None)

    @property
    def conflicts(self) -> list[SampleConclusion]:
        return [each for each in self.conclusions if each.conflict] if len(self.injections) > 1 else []

    @cached_property
    def disputes(self) -> list[Dispute]:
        """The conflicts that involve an approved result, and the conclusions that overturn an approved one."""
        approved = [each for each in self.injections if each.signoff == Injection.Signoff.APPROVED]
        if not approved or self.is_plain:
            return []
        found = [Dispute(each, self.disputed_by(each, approved)) for each in self.conclusions]
        return [dispute for dispute in found if dispute.approved]

    def disputed_by(self, conclusion: SampleConclusion, signed: Sequence[Injection]) -> list[Injection]:
        """Those of the `signed` injections whose signature cannot stand beside this conclusion."""
        if conclusion.conflict:
            counted = {each.injection for each in standing(conclusion.contributions) if is_decisive(each)}
            return [injection for injection in signed if injection.pk in counted]
        parts = absorbed(conclusion.contributions)  # they were not wrong, only too weak by themselves
        earlier = [(each, self.signed_conclusion(each, conclusion)) for each in signed if each.pk not in parts]
        return [injection for injection, then in earlier if then and overturns(then, conclusion)]

    def signed_conclusion(self, injection: Injection, now: SampleConclusion) -> SampleConclusion | None:
        """Of the same analyte, as it was signed with this submitted or approved injection."""
        if (signed := self._shared.signed.get(injection.pk)) is not None:
            return signed.conclusions.get(now.analyte.casefold())
        own = [each for each in now.contributions if each.injection == injection.pk]  # it was signed by itself
        return conclude_sample(now.analyte, [msgspec.structs.replace(own[0], replaced_by=None)]) if own else None

    @cached_property
    def state(self) -> SampleState:
        states = {injection.signoff for injection in self.injections}
        if not states or Injection.Signoff.OPEN in states:
            return "in_review"
        if Injection.Signoff.SUBMITTED in states:
            return "submitted"
        is_signed = self.is_plain or (not self.disputes and all(map(self._is_signed, self.conclusions)))
        return "approved" if is_signed else "outdated"

    def _is_signed(self, conclusion: SampleConclusion) -> bool:
        signed = (self.signed_conclusion(injection, conclusion) for injection in self.injections)
        return any(each and each.statement == conclusion.statement for each in signed)

    @property
    def record(self) -> SignedSample:
        members = [SampleInjection(each.pk, each.batch_id, each.number, each.name) for each in self.injections]
        reinjections = [
            SignedReinjection(row.injection_id, row.replaces_id, row.analytes, row.reason, row.made_by.display_name)
            for row in self.reinjections
        ]
        return SignedSample(self.pk, self.sample_id, members, reinjections, self.conclusions)

    def _settlement(self, conclusion: SampleConclusion) -> Settlement | None:
        name, basis = conclusion.analyte.casefold(), basis_of_conflict(conclusion)
        return next((row for row in self.settlements if (row.analyte.casefold(), row.basis) == (name, basis)), None)

    @cached_property
    def settlements(self) -> list[Settlement]:
        """The latest first, also those that have lapsed."""
        parts = {part.pk for part in self.parts}
        return [row for row in self._shared.settlements if row.sample_id in parts]

    def _contributions(self) -> Iterable[tuple[str, list[Contribution]]]:
        """Methods may spell an analyte in upper or lower case, as for a link."""
        rows = self._shared.results_of(self.by_id)
        rules = {pk: each.batch.method_version.definition.settings.cutoff_rule for pk, each in self.by_id.items()}
        present = {(row.injection, row.analyte.casefold()) for row in rows}
        found: dict[str, tuple[str, list[Contribution]]] = {}
        for injection, pk, analyte, digest, verdict, finding, quantity in rows:
            key, replaced_by = analyte.casefold(), None
            for row in self.reinjections:
                if row.replaces_id == injection and row.covers(analyte) and (row.injection_id, key) in present:
                    replaced_by = row.injection_id
            contribution = Contribution(
                injection,
                digest,
                verdict,  # type: ignore[arg-type]
                finding or None,  # type: ignore[arg-type]
                quantity,
                rules[injection] == "above",
                replaced_by,
                self._shared.linked_by.get(pk, []),
                injection in self._shared.spiked,
            )
            found.setdefault(key, (analyte, []))[1].append(contribution)
        return found.values()


class _Shared:
    """What is read with one query for all the samples that are loaded together."""

    def __init__(self, parts: list[Sample], injections: list[Injection]) -> None:
        self._injections, self._batches = injections, {part.batch_id for part in parts}
        self._results: dict[int, list[_Judged]] = {}

    def results_of(self, injections: Collection[int]) -> list[_Judged]:
        """In the order given, then in the method's. Many pages need those of only a few samples."""
        if unread := [pk for pk in injections if pk not in self._results]:
            self._results |= {pk: [] for pk in unread}
            results = Result.objects.filter(injection__in=unread).exclude(verdict="")
            quantities = _quantities(results.exclude(amount=""))
            fields = ("injection", "pk", "analyte", "digest", "verdict", "finding")
            for row in results.order_by("injection_id", "position").values_list(*fields):
                self._results[row[0]].append(_Judged._make((*row, quantities.get(row[1]))))
        return [row for pk in injections for row in self._results[pk]]

    @cached_property
    def settlements(self) -> list[Settlement]:
        rows = Settlement.objects.filter(sample__batch__in=self._batches)
        return list(rows.select_related("made_by").order_by("-pk"))

    @cached_property
    def reinjections(self) -> dict[int, list[Reinjection]]:
        """By the id of the injection that is replaced."""
        found = defaultdict(list)
        for row in Reinjection.objects.filter(replaces__batch__in=self._batches).select_related("made_by"):
            found[row.replaces_id].append(row)
        return found

    @cached_property
    def linked_by(self) -> dict[int, list[int]]:
        """By a result's id, the injections whose results are linked to it."""
        found = defaultdict(list)
        links = Result.links.through.objects.filter(from_result__batch__in=self._batches, from_result__retired=False)
        for result, injection in sorted(links.values_list("to_result", "from_result__injection")):
            found[result].append(injection)
        return found

    @cached_property
    def spiked(self) -> set[int]:
        """The injections that a result names as its spike. What else was added to them is not known."""
        links = Result.links.through.objects.filter(
            from_result__batch__in=self._batches,
            from_result__retired=False,
            from_result__decision_text__contains='"spiked":true',
        )
        return {
            row.to_result.injection_id
            for row in (links.select_related("from_result", "to_result") if self.linked_by else ())
            for link in row.from_result.decision.linked
            if link.spiked and any(each.outcome.table == link.table for each in row.to_result.revisions.all())
        }

    @cached_property
    def signed(self) -> dict[int, _SignedWhole]:
        """By injection id, for the locked injections that were signed as part of a larger sample."""
        locked = {injection.pk for injection in self._injections if injection.locked}
        if not locked:
            return {}
        live = Submission.objects.filter(batch__in=self._batches).exclude(state=Submission.State.RETURNED)
        latest = {pk: submission for pk, submission in live.values_list("injections", "pk") if pk in locked}
        found: dict[int, _SignedWhole] = {}
        for submission, data in live.filter(pk__in=set(latest.values())).values_list("pk", "data"):
            for sample in encoding.unpack_as(data, _Signed).samples:
                conclusions = {each.analyte.casefold(): each for each in sample.conclusions}
                whole = _SignedWhole({each.id for each in sample.members}, conclusions)
                found |= {each.id: whole for each in sample.members if latest.get(each.id) == submission}
        return found


def whole_samples(samples: Iterable[Sample]) -> list[WholeSample]:
    """Each once, in the order of their ids, however many of its rows are given."""
    given = Sample.objects.filter(pk__in=[sample.pk for sample in samples])
    heads = {joined_to or pk for pk, joined_to in given.values_list("pk", "joined_to")}
    parts = list(Sample.objects.filter(Q(pk__in=heads) | Q(joined_to__in=heads)).select_related("batch"))
    batches = {part.batch_id: part.batch for part in parts}
    versions = MethodVersion.objects.in_bulk({batch.method_version_id for batch in batches.values()})
    for batch in batches.values():
        batch.method_version = versions[batch.method_version_id]
    wanted = Q(sample_id__in={part.sample_id for part in parts} - {""})
    wanted |= Q(pk__in=[part.lone_injection_id for part in parts if part.lone_injection_id])
    by_key = {key_of_sample(part): part for part in parts}
    groups: dict[int, tuple[list[Sample], list[Injection]]] = {pk: ([], []) for pk in sorted(heads)}
    for part in parts:
        part.batch = batches[part.batch_id]
        groups[part.head_id][0].append(part)
    for injection in Injection.objects.filter(wanted, batch__in=batches, role="sample").order_by("batch", "order"):
        if owner := by_key.get(key_of(injection)):
            injection.batch = owner.batch
            groups[owner.head_id][1].append(injection)
    shared = _Shared(parts, [injection for _, injections in groups.values() for injection in injections])
    return [WholeSample(rows, injections, shared) for rows, injections in groups.values()]


def with_results(samples: list[WholeSample]) -> list[WholeSample]:
    """Reads at once what each would read for its conclusions. They must have been loaded together."""
    if samples:
        samples[0]._shared.results_of([pk for sample in samples for pk in sample.by_id])
    return samples


def whole_sample(sample: Sample) -> WholeSample:
    return whole_samples([sample])[0]


def sample_rows(injections: Iterable[Injection]) -> dict[int, Sample]:
    """By injection id. References, controls and blanks have none, nor has anything in a draft."""
    keys = {each.pk: key_of(each) for each in injections if each.role == Injection.Role.SAMPLE}
    rows = {key_of_sample(row): row for row in Sample.objects.filter(batch__in={key[0] for key in keys.values()})}
    return {pk: rows[key] for pk, key in keys.items() if key in rows}


def samples_of(injections: Iterable[Injection]) -> list[WholeSample]:
    return whole_samples(sample_rows(injections).values())


def sample_of(injection: Injection) -> WholeSample | None:
    return next(iter(samples_of([injection])), None)


def disputed_samples() -> QuerySet[Sample]:
    """Those that are raised for a supervisor. `dispute` says why."""
    return Sample.objects.exclude(dispute="")


def replaced_results(batches: Iterable[int]) -> dict[int, Reinjection]:
    """By result id, for these batches. Each row comes with both injections, their batches and its author."""
    rows = Reinjection.objects.filter(replaces__batch__in=list(batches))
    reinjections = list(rows.select_related("injection__batch", "replaces__batch", "made_by"))
    ids = {pk for row in reinjections for pk in (row.injection_id, row.replaces_id)}
    results: dict[int, dict[str, int]] = defaultdict(dict)
    judged = Result.objects.filter(injection__in=ids).exclude(verdict="")
    for injection, analyte, pk in judged.values_list("injection", "analyte", "pk"):
        results[injection][analyte.casefold()] = pk
    return {
        pk: row
        for row in reinjections
        for analyte, pk in results[row.replaces_id].items()
        if row.covers(analyte) and analyte in results[row.injection_id]
    }


def basis_of_conflict(conclusion: SampleConclusion) -> list[list[int | str]]:
    counted = sorted(standing(conclusion.contributions), key=lambda each: each.injection)
    return [[each.injection, each.digest] for each in counted]


def key_of(injection: Injection) -> tuple[int, str | int | None]:
    return injection.batch_id, injection.sample_id or injection.pk


def key_of_sample(sample: Sample) -> tuple[int, str | int | None]:
    return sample.batch_id, sample.sample_id or sample.lone_injection_id


def _quantities(results: QuerySet[Result]) -> dict[int, Quantity | None]:
    rows = results.filter(revisions__number=F("revision")).order_by().values_list("pk", "revisions__data")
    return {pk: encoding.unpack_as(data, _Measured).quantity for pk, data in rows}
