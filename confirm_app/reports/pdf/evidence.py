"""The figures, measurements and checks behind each result."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from confirm_app import storage
from confirm_app.engine.batch.internal_standards import quantifier_of
from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.records import BLANK_ROLES, InjectionRecord, Outcome
from confirm_app.engine.batch.wording import describe_manual_changes
from confirm_app.engine.measurement import Peak
from confirm_app.engine.quantifying import display
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import Judgement, PeakTable
from confirm_app.queries.readings import reading_of
from confirm_app.readers.extraction import StoredExtraction, open_extraction
from confirm_app.reports.pdf import blocks, chromatograms, library_hits, spectra
from confirm_app.reports.pdf.amounts import reason_of
from confirm_app.reports.pdf.blocks import Block, words
from confirm_app.reports.pdf.checks import ion_table, measurements
from confirm_app.reports.pdf.chromatograms import Panel
from confirm_app.reports.pdf.fits import drop_table, fit_notices
from confirm_app.reports.pdf.isotopes import KEY as ISOTOPE_KEY
from confirm_app.reports.pdf.isotopes import isotopes
from confirm_app.reports.pdf.subject import Subject

_OPEN_STORES = 32
_FITS_A_PAGE_PT = 620  # a result is kept on one page unless it may be taller


def evidence(
    subject: Subject, results: Sequence[tuple[InjectionRecord, str]], title: str = "Evidence"
) -> Iterator[Block]:
    if not results:
        return
    with ExitStack() as stack:
        drawer = _Drawer(subject, stack)
        drawn = [drawer.result(injection, analyte) for injection, analyte in results]
    key = [chromatograms.KEY, *drawer.keys]
    yield blocks.heading(title, " ".join(key))
    yield from drawn


def controls_beside(
    subject: Subject, injection: InjectionRecord, analyte: str
) -> tuple[InjectionRecord | None, InjectionRecord | None]:
    """The nearest negative control, or else blank, and the nearest positive control. How they came out never enters."""
    injections, levels = subject.snapshot.basis.shots, Levels(subject.snapshot.method)
    readable = sorted(
        (s for s in injections if not s.error and s != injection), key=lambda s: abs(s.order - injection.order)
    )
    blanks = (s for s in readable if s.role in BLANK_ROLES)
    positives = (s for s in readable if s.role == "positive_control" and levels.holds(s, analyte))
    return min(blanks, key=lambda s: s.role != "negative_control", default=None), next(positives, None)


def _called(injection: InjectionRecord) -> str:
    """Nobody may take a control's figures for the sample's."""
    return "Control" if injection.role.endswith("control") else words(injection.role)


class _Drawer:
    def __init__(self, subject: Subject, stack: ExitStack) -> None:
        self._subject, self._snapshot, self._stack = subject, subject.snapshot, stack
        self._stores: dict[int, StoredExtraction] = {}
        self.keys: dict[str, None] = {}  # explanations that only some reports need

    def result(self, injection: InjectionRecord, name: str) -> Block:
        outcome, analyte = self._subject.outcome(injection.number, name), self._subject.analyte(name)
        judgement, mirrored = outcome.judgement, list(spectra.spectra(analyte, outcome))
        reference = self._peak(outcome.reference, name)
        fitted = fit_notices(outcome, reference, self._peak(injection.number, analyte.internal_standard))
        parts = [*self._lead(injection, outcome), *fitted, *self._chromatograms(injection, outcome), *mirrored]
        if mirrored:
            self.keys[spectra.KEY] = None
        if pattern := list(isotopes(outcome)):
            parts += pattern
            self.keys[ISOTOPE_KEY] = None
        if judgement and outcome.table:
            ions, checks = measurements(outcome.table, judgement, _called(injection))
            scaling = analyte, outcome.table.technique.abundance, judgement.base_ion
            drops = [
                *drop_table(_called(injection), outcome.peak, *scaling),
                *drop_table("Reference", reference, *scaling),
            ]
            parts += [ions, *drops, checks, *self._notes(injection, outcome, outcome.table, judgement)]
        if outcome.rankings:
            parts += library_hits.library_hits(outcome)
            self.keys[library_hits.KEY] = None
        is_plain = injection == self._subject.shot and not self._subject.samples
        return {
            "kind": "result",
            "title": name if is_plain else f"{name} in {self._subject.names[injection.number]}",
            "verdict": self._verdict(judgement),
            "blocks": parts,
            "long": sum(map(blocks.height_at_most, parts)) > _FITS_A_PAGE_PT,
        }

    def _peak(self, number: int | None, analyte: str | None) -> Peak | None:
        return None if number is None or analyte is None else self._snapshot.outcome(number, analyte).peak

    def _verdict(self, judgement: Judgement | None) -> dict[str, str]:
        shown = blocks.verdict(judgement.verdict if judgement else None)
        if judgement and not any(departure.loosens for departure in judgement.departures):
            own_word = get_standard(self._snapshot.method.standard).words.get(judgement.verdict)
            shown["text"] += f" ({own_word})" if own_word else ""
        return shown

    def _lead(self, injection: InjectionRecord, outcome: Outcome) -> Iterator[Block]:
        if later := self._subject.replaced_by(injection.number, outcome.analyte):
            yield blocks.notice("manual", "Replaced.", f"The result of {later} is used instead of this one.")
        if conclusion := outcome.conclusion:
            [line] = blocks.reading(reading_of(outcome, self._subject.analyte(outcome.analyte).uncertainty_percent))
            yield blocks.paragraph([line, " ".join([reason_of(outcome, conclusion), *self._response(outcome)])])
        if judgement := outcome.judgement:
            yield blocks.paragraph(f"{judgement.why} Criteria: {judgement.criteria}.")
            if judgement.library_as_reference:
                yield blocks.notice("warn", "No reference injection.", "A library spectrum is used instead.")
            for departure in judgement.departures:
                title = "Looser than the standard." if departure.loosens else "Departure."
                yield blocks.paragraph(blocks.toned(f"{title} {departure.message} ({departure.clause}).", "warn"))
        changed = describe_manual_changes(outcome, self._subject.analyte(outcome.analyte), self._subject.names)
        if changed:
            yield blocks.notice("manual", "Manual change.", "; ".join(changed).rstrip(".") + ".")

    def _response(self, outcome: Outcome) -> Iterator[str]:
        if (quantity := outcome.quantity) and quantity.response is not None:
            yield f"Response: {quantity.response:.6g}."
        if quantity and quantity.recovery_percent is not None:
            limits = self._snapshot.runs[outcome.analyte].limits
            share = display.figure(quantity.recovery_percent, limits.standard_low_percent, limits.standard_high_percent)
            yield f"Internal standard: {share} % of its mean in the references."

    def _chromatograms(self, injection: InjectionRecord, outcome: Outcome) -> Iterator[Block]:
        """A sample's report adds the positive control, and the internal standard in each of these injections."""
        analyte = self._subject.analyte(outcome.analyte)
        negative, positive = controls_beside(self._subject, injection, analyte.name)
        beside = [negative, injection, None if outcome.reference is None else self._snapshot.shots[outcome.reference]]
        if self._subject.shot and positive and injection.role == "sample":
            beside.append(positive)
            self.keys["The positive control is the nearest in the sequence that contains the analyte."] = None
        yield self._row(beside, outcome)
        if self._subject.shot and analyte.internal_standard:
            standard = self._snapshot.outcome(injection.number, analyte.internal_standard)
            yield blocks.paragraph(
                f"Internal standard {standard.analyte}, in the same injections. {self._size(standard)}"
            )
            yield self._row(beside, standard)

    def _size(self, standard: Outcome) -> str:
        """With this, a reader can calculate the response."""
        analyte = self._subject.analyte(standard.analyte)
        position = quantifier_of(analyte)
        if (ion := standard.peak.ions[position] if standard.peak else None) is None or ion.from_spectrum:
            return ""
        is_height = self._snapshot.method.settings.abundance == "height"
        size = f"height {blocks.amount(ion.height)}" if is_height else f"area {blocks.amount(ion.area)}"
        return f"In this injection, its m/z {analyte.ions[position].label} has the {size}."

    def _row(self, injections: Sequence[InjectionRecord | None], outcome: Outcome) -> Block:
        """The second is the injection of `outcome`."""
        name, window = outcome.analyte, outcome.judgement.rt_window_min if outcome.judgement else None
        none = "No other" if injections[1] and injections[1].role in BLANK_ROLES else "None"
        missing = {0: Panel("Negative control", empty=f"{none} in this batch"), 2: Panel("Reference", empty="None")}
        panels = [
            self._panel(injection, name, outcome if place == 1 else None) if injection else missing[place]
            for place, injection in enumerate(injections)
        ]
        panels[1] = panels[1]._replace(window_min=window)
        return chromatograms.chromatograms(self._subject.analyte(name), outcome.expected_rt_min, *panels)

    def _panel(self, injection: InjectionRecord, name: str, outcome: Outcome | None = None) -> Panel:
        role, sha256 = words(injection.role), self._snapshot.basis.stores.get(injection.number)
        called = self._subject.names[injection.number]
        title = called if called.startswith(role) else f"{role}: {called}"
        if sha256 is None:
            return Panel(title, empty="The file could not be read")
        if injection.number not in self._stores:
            if len(self._stores) >= _OPEN_STORES:
                self._stack.close()
                self._stores.clear()
            self._stores[injection.number] = self._stack.enter_context(open_extraction(storage.local_path(sha256)))
        traces = self._stores[injection.number].traces(self._snapshot.positions[name])
        if any(trace.source.data_dependent for trace in traces):
            self.keys["Triggered scans are drawn as vertical lines, since nothing was measured between them."] = None
        peak = outcome.peak if outcome else self._peak(injection.number, name)
        if peak and peak.fit:
            self.keys[chromatograms.FIT_KEY] = None
        return Panel(title, traces, peak)

    def _notes(
        self, injection: InjectionRecord, outcome: Outcome, table: PeakTable, judgement: Judgement
    ) -> Iterator[Block]:
        for link in table.rulings.linked:
            technique = link.table.technique
            how = f"{technique.separation.upper()}, {technique.ionization.upper()}"
            how += f", {technique.column}" if technique.column else ""
            yield blocks.paragraph(f"{'Spiked injection' if link.spiked else 'Linked technique'}: {link.label} ({how})")
            yield ion_table(link.table, {}, {})
        if any(ion.from_spectrum for peak in (table.sample, table.reference) if peak for ion in peak.ions):
            self.keys["An abundance with * comes from a spectrum, since there were too few scans to integrate."] = None
        notes, called = [], _called(injection).lower()
        if injection.role in BLANK_ROLES and judgement.verdict == "not_detected":
            notes.append(f"That is the expected result for this {called}.")
        if standard := self._subject.analyte(outcome.analyte).internal_standard:
            times = [peak.internal_standard_rt_min if peak else None for peak in (table.sample, table.reference)]
            here, there = (f"at {time:.3f} min" if time else "not found" for time in times)
            notes.append(f"Internal standard {standard}: {here} in the {called}, {there} in the reference.")
        if outcome.averaged_references:
            pooled = ", ".join(self._subject.names[number] for number in outcome.averaged_references)
            notes.append(f"The reference's ratios are the mean of {pooled}.")
        if judgement.rti:
            source = "in the reference" if table.analyte.stored_rti is None else "stored in the method"
            notes.append(f"RTi: {judgement.rti[0]:.2f} {source}, {judgement.rti[1]:.2f} in the {called}.")
        if judgement.point_items:
            items = "; ".join(f"{item.source}: {item.points:g}" for item in judgement.point_items)
            notes.append(f"Points: {judgement.points or 0:g} ({items}).")
        if outcome.doubts:
            notes.append(f"Reasons for review: {' '.join(dict.fromkeys(doubt.message for doubt in outcome.doubts))}")
        if review := self._subject.review(injection, outcome.analyte):
            notes.append(review)
        if notes:
            yield blocks.paragraph(blocks.muted(" ".join(notes)))
