"""A whole report, from its title to its last figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.conf import settings

from confirm_app.audit.chain import ChainHead
from confirm_app.audit.signing_keys import laboratory_fingerprint
from confirm_app.engine.quantifying import display
from confirm_app.engine.standards import get_standard
from confirm_app.models.report import Basis, Report, report_number
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports.pdf import account, blocks, conclusions, records, runs
from confirm_app.reports.pdf.amendment import amendment
from confirm_app.reports.pdf.blocks import Block
from confirm_app.reports.pdf.evidence import evidence
from confirm_app.reports.pdf.findings import Findings
from confirm_app.reports.pdf.method_approval import method_approval
from confirm_app.reports.pdf.subject import Subject
from confirm_app.reports.pdf.typesetting import typeset

_RUNNING_LENGTH = 80


@dataclass(frozen=True)
class Imprint:
    version: int | None  # none: a draft
    at: datetime
    chain_head: str
    previous: Report | None


def draw(basis: Basis, injection_number: int | None, imprint: Imprint) -> bytes:
    subject = Subject(Snapshot(basis), injection_number, ChainHead.parse(imprint.chain_head).sequence)
    draft, name = imprint.version is None, subject.shot.name if subject.shot else basis.batch_name
    number = f"{report_number(basis.batch, injection_number)}, {'draft' if draft else f'version {imprint.version}'}"
    title = "report of findings" if subject.snapshot.method.quantified else "identification report"
    document = frame(title.capitalize() if subject.shot else f"Batch {title}", number, name, draft, basis.simulated)
    return typeset(document | {"blocks": list(_blocks(subject, imprint, number))}, imprint.at)


def frame(title: str, number: str, name: str, is_draft: bool, is_simulated: bool) -> dict[str, Any]:
    """The title, and what stands on every page."""
    running = " ".join(" · ".join(filter(None, [name, settings.LAB_NAME])).split())
    return {
        "title": title,
        "laboratory": settings.LAB_NAME or "Laboratory not named",
        "number": number,
        "running": running if len(running) <= _RUNNING_LENGTH else f"{running[:_RUNNING_LENGTH]}...",
        "draft": is_draft,
        "marks": " · ".join(["DRAFT, NOT APPROVED"] * is_draft + ["SIMULATED DATA"] * is_simulated),
    }


def _blocks(subject: Subject, imprint: Imprint, number: str) -> Iterator[Block]:
    findings = Findings(subject)
    yield from _notices(subject, findings, imprint)
    yield from runs.notices(subject)
    yield from account.notices(subject)
    yield _particulars(subject, findings, imprint, number)
    # No long table may push the signatures off the first page.
    changes, is_short = account.account_blocks(subject, imprint.previous)
    signatures = list(records.signatures(subject))
    results = [*conclusions.of_report(subject), *findings.blocks()]
    if is_short:
        yield from changes + signatures + results
    else:
        yield from signatures + (results + changes if findings.amounts else changes + results)
    if imprint.previous:
        yield from amendment(subject, imprint.previous)
    yield from records.manual_changes(subject)
    yield from runs.run_blocks(subject, {analyte for _, analyte in findings.with_evidence})
    yield from records.departures(findings)
    if subject.shot is None:
        yield from records.batch_checks(subject)
    yield from records.method(subject, findings)
    yield from records.injections(subject)
    yield from evidence(subject, findings.with_evidence)


def _notices(subject: Subject, findings: Findings, imprint: Imprint) -> Iterator[Block]:
    if imprint.version is None:
        yield blocks.notice("bad", "Draft.", "This is not an approved report, and its results may still change.")
    if subject.snapshot.basis.simulated:
        yield blocks.notice("warn", "Simulated data.", "No real sample was measured.")
    if previous := imprint.previous:
        verb = "Once approved, it will supersede" if imprint.version is None else "It supersedes"
        yield blocks.notice(
            "manual", "Amended report.", f"{verb} {previous}, issued {blocks.moment(previous.issued_at)}."
        )
    yield from conclusions.notices(subject)
    yield from criteria_notices(findings)


def criteria_notices(findings: Findings) -> Iterator[Block]:
    if findings.loosened:
        yield blocks.notice("bad", "Looser criteria.", "The laboratory has loosened the standard: see the departures.")
    if findings.from_library:
        text = f"A library spectrum is used as the reference for {findings.some(findings.from_library)}."
        yield blocks.notice("warn", "No reference injection.", text)


def _particulars(subject: Subject, findings: Findings, imprint: Imprint, number: str) -> Block:
    snapshot, injection = subject.snapshot, subject.shot
    sample = next(iter(subject.samples), None) if injection else None
    factor = injection.cutoff_factor if injection else 1
    edition = "; ".join(findings.editions)
    derived = f"{get_standard(snapshot.method.standard).name} ({edition})"
    return blocks.facts(
        [
            (blocks.words(injection.role), blocks.toned(injection.name, "strong")) if injection else ("", ""),
            ("Sample ID", injection.sample_id if injection else ""),
            ("Conclusion", conclusions.lead(sample, [snapshot]) if sample else ""),
            ("This injection" if sample else "Findings", findings.amounts.lead() if findings.amounts else ""),
            ("Dilution", display.limit(injection.dilution) if injection and findings.amounts else ""),
            ("Cut-off factor", display.limit(factor) if findings.amounts and factor != 1 else ""),
            ("Batch", subject.private(snapshot.basis.batch_name)),
            ("Report", number),
            ("Drawn" if imprint.version is None else "Issued", blocks.moment(imprint.at)),
            ("Method", subject.private(str(snapshot.version))),
            ("Method approval", method_approval(snapshot)),
            ("Criteria" if findings.departures else "Standard", findings.criteria),
            ("Derived from", derived) if findings.departures else ("Edition", edition),
            ("Audit chain head", blocks.digest(imprint.chain_head)),
            ("Signing key", blocks.digest(laboratory_fingerprint(ChainHead.parse(imprint.chain_head).sequence))),
        ]
    )
