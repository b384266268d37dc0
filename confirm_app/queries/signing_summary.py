"""What a signer should see first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from django.core.paginator import Page, Paginator
from django.db.models import Case, Count, QuerySet, When

from confirm_app.engine.batch.triage import Priority
from confirm_app.engine.table import Departure
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.account.entries import RejectedRun
from confirm_app.queries.account.shown import ShownAccount, shown_account
from confirm_app.queries.batch_checks import BatchCheck, batch_checks
from confirm_app.queries.finding_counts import finding_counts, standing_results
from confirm_app.queries.manual_changes import ManualChange, manual_changes
from confirm_app.queries.methods import departures
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.readings import FINDINGS, NO_FINDING_TEXT, FindingText, faults_of, reading_of
from confirm_app.queries.sample_signing import Samples

ROWS_A_PAGE = 200
_LEADING = FINDINGS[:-1]  # all but the negatives


@dataclass(frozen=True)
class ResultToSign:
    result: Result
    why: str
    warnings: list[str]
    reading: FindingText = NO_FINDING_TEXT
    conclusion: str = ""  # the finding's sentence

    @property
    def leads(self) -> bool:
        return self.result.finding in _LEADING or (
            not self.result.finding and self.result.priority == Priority.IDENTIFICATION
        )


@dataclass(frozen=True)
class RunLine:
    """A rejected run. It stands for all the results that it makes invalid."""

    analyte: str
    position: int | None  # in the method; None while the batch awaits judging by one that lacks it
    faults: str
    reason: str  # for accepting it, if a supervisor did
    accepted_by: str
    invalid: int
    identified: int  # of those


@dataclass(frozen=True)
class SigningSummary:
    verdicts: list[tuple[str, int]]  # of samples only
    accepted_together: int
    page: Page[Result]  # findings and identifications, then the other results that needed a person
    common_warnings: list[str]  # of every finding on the page, and left out of each
    identifications: list[ResultToSign]
    doubtful: list[ResultToSign]
    changes: list[ManualChange]
    departures: list[tuple[str, Departure]]  # with what each applies to
    warnings: list[BatchCheck]
    account: ShownAccount | None = None
    findings: Sequence[tuple[str, int]] = ()  # empty for a method without levels
    runs: Sequence[RunLine] = ()
    accepted_in_grid: int = 0

    @property
    def exclusions(self) -> list[ManualChange]:
        return [change for change in self.changes if change.excludes]


def signing_summary(
    batch: Batch,
    injections: Sequence[Injection],
    page_number: str | None,
    further_texts: Sequence[str] = (),
    wholes: Samples = None,
) -> SigningSummary:
    """`further_texts` are not stored yet, but would be printed in every report."""
    results = Result.objects.filter(injection__in=injections)
    samples = results.filter(injection__role=Injection.Role.SAMPLE).exclude(verdict="")
    account = shown_account(batch, injections, further_texts, wholes)
    counted = samples & standing_results(batch)
    page = Paginator(_notable(samples), ROWS_A_PAGE).get_page(page_number)
    outcomes, findings, analytes = current_outcomes(page), [], batch.method_version.definition.analytes
    uncertainties = {analyte.name: analyte.uncertainty_percent for analyte in analytes}
    for result in page:
        outcome = outcomes[result.pk]
        if judgement := outcome.judgement:
            warnings = [check.message for check in judgement.checks if check.status == "warning"]
            warnings += [doubt.message for doubt in outcome.doubts]
            reading = reading_of(outcome, uncertainties.get(result.analyte))
            conclusion = outcome.conclusion.why if outcome.conclusion else ""
            findings.append(ResultToSign(result, judgement.why, list(dict.fromkeys(warnings)), reading, conclusion))
    common = [w for w in findings[0].warnings if all(w in f.warnings for f in findings)] if len(findings) > 2 else []
    findings = [replace(f, warnings=[w for w in f.warnings if w not in common]) for f in findings]
    return SigningSummary(
        verdicts=list(counted.values_list("verdict").annotate(Count("pk")).order_by("verdict")),
        accepted_together=results.filter(review=Result.Review.ACCEPTED_TOGETHER).count(),
        accepted_in_grid=results.filter(review=Result.Review.ACCEPTED_IN_GRID).count(),
        page=page,
        common_warnings=common,
        identifications=[finding for finding in findings if finding.leads],
        doubtful=[finding for finding in findings if not finding.leads],
        changes=manual_changes(batch, injections),
        departures=_departures(batch),
        warnings=[check for check in batch_checks(batch, list(batch.injections.all())) if check.status != "pass"],
        account=account,
        findings=[(name, cast(int, count)) for name, count in finding_counts(counted).items() if count],
        runs=_run_lines(samples, account.rejected_runs, [analyte.name for analyte in analytes]),
    )


def _notable(samples: QuerySet[Result]) -> QuerySet[Result]:
    ranks = [When(finding=finding, then=rank) for rank, finding in enumerate(_LEADING)]
    ranks += [When(finding="", priority=Priority.IDENTIFICATION, then=len(ranks))]
    ranks += [When(priority__lte=Priority.DOUBTFUL, then=len(ranks))]
    rows = samples.exclude(priority=Priority.REJECTED_RUN)
    rows = rows.alias(rank=Case(*ranks)).filter(rank__isnull=False).select_related("injection", "reviewed_by")
    return rows.order_by("rank", "priority", "injection__order", "position")


def _run_lines(samples: QuerySet[Result], rejected: Sequence[RejectedRun], names: list[str]) -> list[RunLine]:
    rows = list(samples.filter(priority=Priority.REJECTED_RUN).values_list("analyte", "verdict")) if rejected else []
    invalid = Counter(analyte for analyte, _ in rows)
    identified = Counter(analyte for analyte, verdict in rows if verdict == "identified")
    lines = []
    for run, reason, who in rejected:
        name, position = run.analyte, names.index(run.analyte) if run.analyte in names else None
        lines.append(RunLine(name, position, faults_of(run), reason, who, invalid[name], identified[name]))
    return lines


def _departures(batch: Batch) -> list[tuple[str, Departure]]:
    method = batch.method_version.definition
    profile = f"Profile {method.profile.name}, version {method.profile.version}" if method.profile else ""
    return [(analyte or profile, departure) for analyte, departure in departures(method)]


Finding = ResultToSign  # the released name
