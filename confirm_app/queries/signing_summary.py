"""What a signer should see first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.core.paginator import Page, Paginator
from django.db.models import Count

from confirm_app.engine.batch.triage import Priority
from confirm_app.engine.table import Departure
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.account.shown import ShownAccount, shown_account
from confirm_app.queries.batch_checks import BatchCheck, batch_checks
from confirm_app.queries.manual_changes import ManualChange, manual_changes
from confirm_app.queries.methods import departures
from confirm_app.queries.outcomes import current_outcomes

ROWS_A_PAGE = 200


@dataclass(frozen=True)
class Finding:
    result: Result
    why: str
    warnings: list[str]


@dataclass(frozen=True)
class SigningSummary:
    verdicts: list[tuple[str, int]]  # of samples only
    accepted_together: int
    page: Page[Result]  # identifications, then the other results that needed a person
    common_warnings: list[str]  # of every finding on the page, and left out of each
    identifications: list[Finding]
    doubtful: list[Finding]
    changes: list[ManualChange]
    departures: list[tuple[str, Departure]]  # with what each applies to
    warnings: list[BatchCheck]
    account: ShownAccount | None = None

    @property
    def exclusions(self) -> list[ManualChange]:
        return [change for change in self.changes if change.excludes]


def signing_summary(
    batch: Batch, injections: Sequence[Injection], page_number: str | None, further_texts: Sequence[str] = ()
) -> SigningSummary:
    """`further_texts` are not stored yet, but would be printed in every report."""
    results = Result.objects.filter(injection__in=injections)
    samples = results.filter(injection__role=Injection.Role.SAMPLE).exclude(verdict="")
    notable = samples.filter(priority__lte=Priority.DOUBTFUL).select_related("injection", "reviewed_by")
    page = Paginator(notable.order_by("priority", "injection__order", "position"), ROWS_A_PAGE).get_page(page_number)
    outcomes, findings = current_outcomes(page), []
    for result in page:
        if judgement := outcomes[result.pk].judgement:
            warnings = [check.message for check in judgement.checks if check.status == "warning"]
            warnings += [doubt.message for doubt in outcomes[result.pk].doubts]
            findings.append(Finding(result, judgement.why, list(dict.fromkeys(warnings))))
    common = [w for w in findings[0].warnings if all(w in f.warnings for f in findings)] if len(findings) > 2 else []
    findings = [replace(f, warnings=[w for w in f.warnings if w not in common]) for f in findings]
    return SigningSummary(
        verdicts=list(samples.values_list("verdict").annotate(Count("pk")).order_by("verdict")),
        accepted_together=results.filter(review=Result.Review.ACCEPTED_TOGETHER).count(),
        page=page,
        common_warnings=common,
        identifications=[finding for finding in findings if finding.result.priority == Priority.IDENTIFICATION],
        doubtful=[finding for finding in findings if finding.result.priority != Priority.IDENTIFICATION],
        changes=manual_changes(batch, injections),
        departures=_departures(batch),
        warnings=[check for check in batch_checks(batch, list(batch.injections.all())) if check.status != "pass"],
        account=shown_account(batch, injections, further_texts),
    )


def _departures(batch: Batch) -> list[tuple[str, Departure]]:
    method = batch.method_version.definition
    profile = f"Profile {method.profile.name}, version {method.profile.version}" if method.profile else ""
    return [(analyte or profile, departure) for analyte, departure in departures(method)]
