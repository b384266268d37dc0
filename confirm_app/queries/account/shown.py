"""The account as the pages show it to whoever is about to sign."""

from collections.abc import Sequence
from dataclasses import dataclass

from confirm_app.models import Batch, Injection
from confirm_app.queries.account.entries import RejectedRun
from confirm_app.queries.account.masking import Masked, masked_texts
from confirm_app.queries.account.samples import SampleNotice, sample_notices
from confirm_app.queries.account.versions import VersionComparison, comparisons, since
from confirm_app.queries.account.whole import account_of
from confirm_app.queries.account.wording import (
    NOTHING,
    Told,
    control_line,
    difference_line,
    headline,
    told,
    withdrawal_line,
)
from confirm_app.queries.privacy import Voice
from confirm_app.queries.sample_signing import Samples


@dataclass(frozen=True)
class ShownAccount:
    seen: int  # goes back with the signature, which is refused if the account has grown
    headline: str
    failed_controls: list[str]
    put_back: list[Told]  # the flags and returns that are open
    removals: list[str]
    comparisons: list[VersionComparison]  # of an amendment
    entries: list[Told]  # of an amendment, those since the last version
    earlier: list[Told]
    masked: list[Masked]
    rejected_runs: Sequence[RejectedRun] = ()
    withdrawals: Sequence[str] = ()
    samples: Sequence[SampleNotice] = ()


def shown_account(
    batch: Batch, injections: Sequence[Injection], further_texts: Sequence[str] = (), samples: Samples = None
) -> ShownAccount:
    account, voice, compared = account_of(batch, injections), Voice(), comparisons(batch, injections)
    recent = max((since(each.reports[0], account.entries) for each in compared), key=len, default=account.entries)
    tellings = [told(entry, voice) for entry in account.entries]
    first_recent = len(tellings) - len(recent)
    return ShownAccount(
        seen=account.last_sequence,
        headline=headline(account.entries) or NOTHING,
        failed_controls=[control_line(control, voice) for control in account.failed_controls],
        put_back=[each for each in tellings if each.entry.is_open],
        removals=list(map(difference_line, account.removals)),
        comparisons=compared,
        entries=tellings[first_recent:],
        earlier=tellings[:first_recent],
        masked=masked_texts(batch, account, further_texts),
        rejected_runs=account.rejected_runs,
        withdrawals=[withdrawal_line(entry, voice) for entry in account.withdrawals],
        samples=sample_notices(injections, samples),
    )
