"""One sample across its batches at one moment, and what of those batches its package may show."""

from dataclasses import dataclass
from functools import cached_property

from confirm_app import encoding
from confirm_app.audit import ChainHead
from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.models import AuditEvent, Batch, Injection, Result, Sample, SampleFile, Submission
from confirm_app.models.report import Report
from confirm_app.queries.account.whole import Account
from confirm_app.queries.privacy import PackageVoice, SampleNames
from confirm_app.queries.samples import WholeSample, key_of, key_of_sample, whole_samples
from confirm_app.queries.snapshot import Snapshot, basis_of
from confirm_app.queries.withdrawals import Withdrawal, withdrawals_of


@dataclass
class DisclosedBatch:
    snapshot: Snapshot
    numbers: set[int]  # of the sample's injections
    until: int  # the last audit event that counts
    submissions: list[Submission]  # that cover a visible injection, with their signatures fetched
    reports: list[tuple[Report, str, str]]  # of the sample's injections, each with its state and its file's name
    withdrawals: list[Withdrawal]  # of the sample's injections, and of what it once rested on

    @property
    def pk(self) -> int:
        return self.snapshot.basis.batch

    @property
    def own(self) -> list[InjectionRecord]:
        return [injection for injection in self.snapshot.basis.shots if injection.number in self.numbers]

    @cached_property
    def visible(self) -> dict[int, InjectionRecord]:
        """By number: the sample's injections, and the references, blanks and controls that they rest on."""
        return {
            injection.number: injection for injection in bearing_injections(self.snapshot.basis.shots, self.numbers)
        }

    @cached_property
    def account(self) -> Account:
        basis = self.snapshot.basis
        return Account(basis.batch, basis.shots, self.numbers, basis.links, self.until)


class Disclosure:
    """Make it under the locks of the sample's batches. It may be read after they are released."""

    def __init__(self, sample: WholeSample, head: ChainHead) -> None:
        self.sample, self.head = sample, head
        self.record, self.state = sample.record, sample.state
        self.files: list[SampleFile] = list(sample.files.select_related("attached_by"))
        pair, rows = sample.pair, {part.pk for part in sample.parts}
        self.letter = "" if pair is None else "A" if pair.a_id in rows else "B"
        keys = {key_of_sample(part) for part in sample.parts}
        taken_out = {part.batch_id: withdrawals_of(part.batch_id) for part in sample.parts}
        # Also those of a batch in which no injection of the sample is left.
        self.withdrawals = [
            each
            for some in taken_out.values()
            for each in some
            if each.injection.role == Injection.Role.SAMPLE and key_of(each.injection) in keys
        ]
        self.batches = [self._disclosed(batch, taken_out[batch.pk]) for batch in sample.batches]

    def _disclosed(self, batch: Batch, taken_out: list[Withdrawal]) -> DisclosedBatch:
        own = [each for each in self.sample.injections if each.batch_id == batch.pk]
        basis, numbers = basis_of(batch), {each.number for each in own}
        visible = [injection.number for injection in bearing_injections(basis.shots, numbers)]
        covering = batch.submissions.filter(injections__number__in=visible).values("pk")
        submissions = list(batch.submissions.filter(pk__in=covering).prefetch_related("signatures"))
        issued = batch.reports.filter(injection__in=own).select_related("injection", "successor")
        reports = [(report, report.state, report.file_name) for report in issued]
        withdrawals = [each for each in taken_out if each.was_support or each in self.withdrawals]
        return DisclosedBatch(Snapshot(basis), numbers, self.head.sequence, submissions, reports, withdrawals)

    @property
    def number(self) -> str:
        return f"S{self.sample.pk:06d}"

    @property
    def simulated(self) -> bool:
        return any(batch.snapshot.basis.simulated for batch in self.batches)

    @cached_property
    def voice(self) -> PackageVoice:
        ids = [pk for batch in self.batches for number, pk in batch.snapshot.basis.links if number in batch.numbers]
        keys = set(Result.including_retired.filter(pk__in=ids).values_list("batch", "injection__number"))
        keys |= {(member.batch, member.number) for member in self.record.members}
        keys |= {(each.injection.batch_id, each.injection.number) for each in self.withdrawals}
        names = SampleNames(0, [], 0, further={batch for batch, _ in keys} | self._related_batches())
        methods = [batch.snapshot.method for batch in self.batches]
        harmless = [each.name for method in methods for each in method.analytes]
        harmless += [level.name for method in methods for level in method.levels]
        return PackageVoice(names, names.injections_of(keys), harmless)

    def _related_batches(self) -> set[int]:
        """Those of its A or B sample, and of what was once taken for a part of it. Texts are likely to name them."""
        sample, pair = self.sample, self.sample.pair
        rows = [row for each in whole_samples([pair.a, pair.b]) for row in each.parts] if pair else []
        actions = AuditEvent.objects.filter(subject__in=[part.subject for part in sample.parts]).values_list("action")
        if sample.sample_id and ("sample.separated",) in actions:
            rows += Sample.objects.filter(sample_id=sample.sample_id)
        return {row.batch_id for row in rows}

    @cached_property
    def digest(self) -> str:
        """It changes whenever a package would tell something new of the sample, and not with each download."""
        batches = [
            (
                [(injection, batch.snapshot.basis.signoff[number]) for number, injection in batch.visible.items()],
                [(each.pk, each.state) for each in batch.submissions],
                batch.account.last_sequence,
            )
            for batch in self.batches
        ]
        withdrawn = [each.event.sequence for each in self.withdrawals]
        facts = self.record, self.letter, [file.pk for file in self.files], withdrawn, batches
        return encoding.digest(encoding.to_json(facts))
