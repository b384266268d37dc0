"""Who changed and signed what, how it was measured, and from which files."""

from collections.abc import Iterator
from itertools import groupby

from confirm_app import __version__
from confirm_app.engine import peaks
from confirm_app.engine.batch.records import Decision, InjectionRecord
from confirm_app.engine.batch.wording import describe_decision, describe_peak
from confirm_app.engine.table import Technique
from confirm_app.models import Batch
from confirm_app.queries.readings import automatic_reading, reading_of
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, Line, counted, muted, words
from confirm_app.reports.pdf.findings import Findings
from confirm_app.reports.pdf.subject import Subject

_ACQUISITIONS = {"sim": "SIM", "srm": "SRM", "product_scan": "product-ion scan", "precursor_scan": "precursor-ion scan"}


def signatures(subject: Subject, title: str = "Signatures") -> Iterator[Block]:
    snapshot = subject.snapshot
    rows: list[list[Cell]] = []
    covering = {injection.number: snapshot.basis.submissions.get(injection.number) for injection in subject.covered}
    for pk in sorted({pk for pk in covering.values() if pk}):
        submission, names = snapshot.submissions[pk], [subject.names[n] for n, other in covering.items() if other == pk]
        scope = ", ".join(names) if len(names) <= 6 else counted(len(names), "injection")
        for signature in submission.signatures.all():
            meaning: list[Line] = [signature.get_meaning_display()]
            meaning += [muted(scope)] if len(names) < len(covering) else []
            proof = muted("with password and second factor" if signature.second_factor else "with password")
            when: Cell = [blocks.moment(signature.at), blocks.digest(signature.digest)]
            rows.append([meaning, [blocks.toned(signature.name, "strong"), proof], when])
    yield blocks.heading(title)
    columns: dict[str, float] = {"Meaning": 1, "Signed by": 1.2, "Time, and SHA-256 of what was signed": 0}
    yield blocks.table(columns, rows) if rows else blocks.paragraph("Nobody has signed these results.")


def departures(findings: Findings) -> Iterator[Block]:
    yield blocks.heading("Departures from the standard")
    rows: list[list[Cell]] = [
        [d.clause, d.message, blocks.toned("Looser", "bad") if d.loosens else "Not looser", findings.some(names, 1000)]
        for d, names in findings.departures.items()
    ]
    columns: dict[str, float] = {"Clause": 1, "Departure": 5, "Effect": 0, "Applies to": 2.5}
    yield blocks.table(columns, rows) if rows else blocks.paragraph("None. The criteria are as published.")


def manual_changes(subject: Subject) -> Iterator[Block]:
    """Each corrected result beside the automatic one. The account has every step, with its author and reason."""
    snapshot = subject.snapshot
    rows: list[list[Cell]] = []
    keys = [key for key in snapshot.corrections if key[0] in subject.names]
    for number, name in sorted(keys, key=lambda key: (snapshot.shots[key[0]].order, snapshot.positions[key[1]])):
        outcome = subject.outcome(number, name)
        decided = describe_decision(outcome.decision, subject.analyte(name), subject.names)
        what: list[Line] = [*decided] or ["No correction is in force"]
        if (automatic := outcome.automatic) and not _is_only_about_the_run(outcome.decision):
            states = ("Before", automatic, automatic_reading(outcome)), ("After", outcome, reading_of(outcome))
            for label, state, reading in states:
                finding = f"{words(reading.finding)}{reading.amount and ', '}{reading.amount}. " * bool(reading.finding)
                verdict = f"{words(state.verdict)}. " if state.verdict else ""
                what.append(muted(f"{label}: {finding}{verdict}{describe_peak(state.peak)}"))
        rows.append([[blocks.toned(name, "strong"), subject.names[number]], what])
    for removal in subject.account.removals:
        rows.append([blocks.toned(removal.analyte, "strong"), f"{removal.what} from the method: {removal.before}"])
    if rows:
        yield blocks.heading("Manual changes and exclusions")
        yield blocks.table({"Result": 1.5, "Change": 4.7}, rows)


def _is_only_about_the_run(decision: Decision | None) -> bool:
    return decision is not None and decision == Decision(excluded=decision.excluded, waiver=decision.waiver)


def batch_checks(subject: Subject) -> Iterator[Block]:
    yield blocks.heading("The batch as a whole")
    rows: list[list[Cell]] = [
        [topic, blocks.STATUSES[status], message] for topic, status, message in subject.snapshot.basis.checks
    ]
    yield blocks.table({"Topic": 1.4, "Check": 1.2, "Finding": 6}, rows)


def method(subject: Subject, findings: Findings) -> Iterator[Block]:
    snapshot = subject.snapshot
    kind, source, lot = snapshot.basis.material
    source, lot = subject.private(source), subject.private(lot)
    material = [Batch.Material(kind).label if kind else "", source and f"source: {source}", lot and f"lot: {lot}"]
    versions = ", ".join(snapshot.software_versions)
    software = f"MS Confirm {versions}" + ("" if versions == __version__ else f"; this report by {__version__}")
    yield blocks.heading("Method")
    yield blocks.facts(
        [
            ("Method", [subject.private(str(snapshot.version)), blocks.digest(snapshot.version.digest)]),
            ("Analytes", "" if subject.shot else "; ".join(a.name for a in snapshot.method.analytes if a.is_target)),
            ("Technique", list(dict.fromkeys(map(_technique, findings.techniques)))),
            ("Instrument", ", ".join(dict.fromkeys(s.info.instrument for s in subject.visible if s.info.instrument))),
            ("Reference material", "; ".join(filter(None, material)) or "Not recorded"),
            ("Processing", peaks.processing_description(snapshot.method.settings)),
            ("Signal to noise", peaks.snr_definition(snapshot.method.settings)),
            ("Software", software),
        ]
    )


def _technique(technique: Technique) -> str:
    acquisition = _ACQUISITIONS.get(technique.acquisition) or technique.acquisition.replace("_", " ")
    mass = "accurate mass" if technique.accurate_mass else "unit mass"
    parts = [technique.separation.upper(), technique.ionization.upper(), acquisition, mass]
    return ", ".join(filter(None, [*parts, technique.derivative, technique.dissociation, technique.column]))


def injections(subject: Subject) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    every, voice = subject.snapshot.basis.shots, subject.voice
    for visible, run in groupby(
        every, lambda injection: injection.number in subject.names or voice.identifies(injection)
    ):
        injections = list(run)
        if visible:
            rows += [_injection(subject, injection) for injection in injections]
        else:
            places = "–".join(dict.fromkeys(str(injection.order) for injection in (injections[0], injections[-1])))
            kind = "other sample" if all(injection.role == "sample" for injection in injections) else "other injection"
            rows.append([muted(places), muted(counted(len(injections), kind)), "", ""])
    yield blocks.heading("Injection order and files")
    yield blocks.table({"No.": 0, "Injection": 2.3, "Role": 1.6, "File, and its SHA-256": 5.6}, rows, whole_rows=True)
    origins = (
        injection.origin
        for injection in every
        if injection.origin and injection.sha256 and (injection.number in subject.names or voice.identifies(injection))
    )
    for converter, command in dict.fromkeys((origin.converter, origin.command) for origin in origins):
        yield blocks.paragraph(muted(voice.typed(f"Converted with {converter}, by the command: {command}")))


def _injection(subject: Subject, injection: InjectionRecord) -> list[Cell]:
    """A file's name, and the error that quotes it, can tell as much as the injection's name."""
    named, started_at = subject.voice.identifies(injection), injection.info.started_at
    about = ", ".join(
        filter(None, [subject.private(injection.file) if named else "", started_at and f"acquired {started_at}"])
    )
    file: list[Line] = [*filter(None, [about]), *([blocks.digest(injection.sha256)] if injection.sha256 else [])]
    for original, sha256 in injection.origin.files if injection.origin else ():
        file += [f"Original: {subject.voice.typed(original)}" if named else "Original", blocks.digest(sha256)]
    file += (
        [blocks.toned(f"Not read. {subject.voice.typed(injection.error) if named else ''}", "bad")]
        if injection.error
        else []
    )
    name = (
        injection.name
        if named
        else muted(f"Level {subject.private(injection.level)}" if injection.level else "Not named here")
    )
    return [
        str(injection.order),
        blocks.toned(injection.name, "strong") if subject.shot and injection in subject.covered else name,
        words(injection.role),
        file,
    ]
