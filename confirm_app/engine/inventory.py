"""What a data file holds, counted while it streams."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter, itemgetter

from confirm_app.engine.run import Chromatogram, Chromatograms, Scan, ScanEvent

SCAN_NAMES = {
    "full_scan": "full scans",
    "sim": "SIM scans",
    "srm": "SRM scans",
    "product_scan": "product-ion scans",
    "precursor_scan": "precursor-ion scans",
    "neutral_loss": "neutral-loss scans",
    None: "MSn or multiplexed scans, which cannot be used",
}
EXAMPLES = 3
LOST_PRECURSORS = (
    "Its SRM scans have lost their precursor masses, as happens in mzXML. Convert the raw file again with msconvert, "
    "to mzML and without the option --srmAsSpectra"
)

_listed = attrgetter("acquisition", "polarity", "precursor_mz", "mz")


@dataclass(slots=True)
class Span:
    scans: int
    first_min: float
    last_min: float


class Inventory:
    def __init__(self) -> None:
        self.events: dict[ScanEvent, Span] = {}
        self.untimed_scans = 0
        self.chromatograms: list[tuple[str, str | None, float | None, float | None]] = []

    def add_scan(self, scan: Scan) -> None:
        if scan.rt_min is None:
            self.untimed_scans += 1
        elif span := self.events.get(scan.event):
            span.scans += 1
            span.first_min = min(span.first_min, scan.rt_min)
            span.last_min = max(span.last_min, scan.rt_min)
        else:
            self.events[scan.event] = Span(1, scan.rt_min, scan.rt_min)

    def add_chromatogram(self, trace: Chromatogram) -> None:
        self.chromatograms.append(_listed(trace))

    def add_chromatograms(self, traces: Chromatograms) -> None:
        self.chromatograms += map(_listed, traces.monitored)

    @property
    def has_survey(self) -> bool:
        """Whether there is anything that could have triggered a product-ion scan."""
        return bool(self.chromatograms) or any(event.acquisition in ("full_scan", "srm") for event in self.events)

    @property
    def is_data_dependent(self) -> bool:
        """As the file says, or else if most precursors were fragmented only once or twice."""
        products = [(event, span) for event, span in self.events.items() if event.acquisition == "product_scan"]
        if any(event.data_dependent is not None for event, _ in products):
            return any(event.data_dependent for event, _ in products)
        return self.has_survey and 2 * sum(span.scans <= 2 for _, span in products) > len(products)

    @property
    def advice(self) -> str:
        lost = any(event.acquisition == "srm" and event.fixed_mz is None for event in self.events)
        return LOST_PRECURSORS if lost else ""

    def describe(self) -> str:
        parts = [*self._describe_chromatograms(), *self._describe_scans()]
        if self.untimed_scans:
            parts.append(_counted(self.untimed_scans, None, "scans without a time"))
        return "; ".join(parts) or "no mass spectra and no SRM or SIM chromatograms"

    def _describe_chromatograms(self) -> list[str]:
        parts = []
        for kind, count in Counter(map(itemgetter(0, 1), self.chromatograms)).items():
            rows = islice((row for row in self.chromatograms if row[:2] == kind), EXAMPLES)
            examples = [transition_label(*row[2:]) for row in rows]
            name = _counted(count, kind[1], f"{kind[0].upper()} chromatograms")
            parts.append(f"{name} ({', '.join(examples)}{', ...' if count > EXAMPLES else ''})")
        return parts

    def _describe_scans(self) -> list[str]:
        parts = []
        for acquisition, polarity in dict.fromkeys((event.acquisition, event.polarity) for event in self.events):
            events = [event for event in self.events if (event.acquisition, event.polarity) == (acquisition, polarity)]
            spans = [self.events[event] for event in events]
            details = [f"{min(s.first_min for s in spans):.2f} to {max(s.last_min for s in spans):.2f} min"]
            if limits := [mz for event in events for mz_range in event.mz_ranges for mz in mz_range]:
                details.append(f"m/z {min(limits):g} to {max(limits):g}")
            if fixed := [event.fixed_mz for event in events if event.fixed_mz is not None]:
                details.append(f"of {min(fixed):g}" + (f" to {max(fixed):g}" if max(fixed) > min(fixed) else ""))
            name = _counted(sum(span.scans for span in spans), polarity, SCAN_NAMES[acquisition])
            parts.append(f"{name} ({', '.join(details)})")
        return parts


def transition_label(precursor_mz: float | None, mz: float | None) -> str:
    product = "unknown m/z" if mz is None else f"{mz:.7g}"
    return product if precursor_mz is None else f"{precursor_mz:.7g} > {product}"


def _counted(count: int, polarity: str | None, plural: str) -> str:
    name = plural.replace("scans", "scan").replace("chromatograms", "chromatogram") if count == 1 else plural
    return " ".join(filter(None, (f"{count:,}", polarity, name)))
