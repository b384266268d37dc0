"""Worked examples for each standard. Every expected value follows from the arithmetic given beside it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

Json = dict[str, Any]

MZ = (182.1, 150.1, 105.0, 82.1)
SRM = {"separation": "lc", "ionization": "esi", "acquisition": "srm"}
SIM = {"separation": "gc", "ionization": "ei", "acquisition": "sim"}
WADA, AORC, FBI = "wada-td2023idcr", "aorc-2016", "fbi-tox104"
ISO, EU, RTI = "iso-21253-1", "eu-2021-808", "rti-screening"


class Example(NamedTuple):
    standard: str
    working: str
    reference: Json
    sample: Json
    verdict: str
    failed: str = ""  # the kind of check that must fail
    windows: Sequence[tuple[float, float]] = ()  # of the ions after the base ion, in percent
    points: float | None = None
    rti: tuple[float, float] | None = None
    technique: Json = SRM
    analyte: Json = {}

    @property
    def table(self) -> Json:
        precursor = {"precursor_mz": 304.2} if self.technique is SRM else {}
        reference, sample = (
            peak | {"ions": [ion | precursor for ion in peak["ions"]]} for peak in (self.reference, self.sample)
        )
        return {
            "standard": self.standard,
            "technique": self.technique,
            "analyte": {"name": "Example", "molecular_weight": 303.2, **self.analyte},
            "reference": reference,
            "sample": sample,
        }


def peak(*percent: float, rt_min: float = 5.0, fwhm_min: float = 0.2, snr: Sequence[float] = (), **more: Any) -> Json:
    ions = [
        {"mz": mz, "abundance": 1000 * abundance, "snr": ratio, "rt_min": rt_min}
        for mz, abundance, ratio in zip(MZ, percent, snr or [100] * len(MZ), strict=False)
    ]
    return {"ions": ions, "fwhm_min": fwhm_min, **more}


def markers(first_min: float, second_min: float) -> list[Json]:
    return [{"index": 100, "rt_min": first_min}, {"index": 200, "rt_min": second_min}]


TWO, THREE, FOUR = peak(100, 50), peak(100, 60, 20), peak(100, 60, 30, 10)
WITH_STANDARD = peak(100, 50, internal_standard_rt_min=5.0)
LATER_THAN_STANDARD = peak(100, 50, rt_min=5.03, internal_standard_rt_min=5.0)
INDEXED = peak(100, 50, rt_min=3.0, markers=markers(2.0, 4.0))

# fmt: off
EXAMPLES = [
    Example(WADA, "Ratios on their limits: 60 + 10, 30 − 20 % and 10 + 5",
            FOUR, peak(100, 70, 24, 15), "identified", windows=[(50, 70), (24, 36), (5, 15)]),
    Example(WADA, "A ratio of 70.1 is past 60 + 10",
            FOUR, peak(100, 70.1, 30, 10), "not_identified", "ion_ratio"),
    Example(WADA, "5.10 min is on the limit of 5.00 + 0.1 min",
            TWO, peak(100, 50, rt_min=5.1), "identified"),
    Example(WADA, "5.11 min is past the limit of 5.00 + 0.1 min",
            TWO, peak(100, 50, rt_min=5.11), "not_identified", "retention_time"),
    Example(WADA, "A reference peak 0.06 min wide narrows the limit to 5.06 min, and 5.07 min is past it",
            peak(100, 50, fwhm_min=0.06), peak(100, 50, rt_min=5.07), "not_identified", "retention_time"),
    Example(WADA, "Relative retention 1.006 against 1.000 is past 0.5 % for a labelled standard",
            WITH_STANDARD, LATER_THAN_STANDARD, "not_identified", "relative_retention_time",
            analyte={"internal_standard": "labelled"}),
    Example(WADA, "The same 0.6 % is within 1 % for an analogue",
            WITH_STANDARD, LATER_THAN_STANDARD, "identified", analyte={"internal_standard": "analogue"}),
    Example(WADA, "S/N must be above 3, and the second ion has exactly 3",
            TWO, peak(100, 50, snr=[6, 3]), "not_identified", "signal_to_noise"),
    Example(WADA, "The base ion has S/N 2",
            TWO, peak(100, 50, snr=[2, 1]), "not_detected"),
    Example(WADA, "One transition, where two are needed",
            peak(100), peak(100), "inconclusive"),

    Example(AORC, "SRM takes the wider of 10 absolute and 30 % relative: 60 + 18 and 20 − 10",
            THREE, peak(100, 78, 10), "identified", windows=[(42, 78), (10, 30)]),
    Example(AORC, "A ratio of 79 is past 60 + 18",
            THREE, peak(100, 79, 20), "not_identified", "ion_ratio"),
    Example(AORC, "In LC, 12 s is more than 2 % of 5.00 min, and 5.20 min is on that limit",
            THREE, peak(100, 60, 20, rt_min=5.2), "identified"),
    Example(AORC, "5.21 min is past 5.00 min + 12 s",
            THREE, peak(100, 60, 20, rt_min=5.21), "not_identified", "retention_time"),
    Example(AORC, "Three ions in SIM, where four are needed",
            THREE, THREE, "inconclusive", technique=SIM),

    Example(FBI, "EI ratios on their limits: 60 − 10, 30 + 20 % and 10 − 5",
            FOUR, peak(100, 50, 36, 5), "identified", windows=[(50, 70), (24, 36), (5, 15)], technique=SIM),
    Example(FBI, "MS/MS ratios on their limits: 60 − 25 % and 20 + 10",
            THREE, peak(100, 45, 30), "identified", windows=[(45, 75), (10, 30)]),
    Example(FBI, "A ratio of 44 is below 60 − 25 %",
            THREE, peak(100, 44, 20), "not_identified", "ion_ratio"),

    Example(ISO, "A ratio on the limit of 50 + 30 %; a precursor and two products earn 1 + 2 × 1.5 points",
            TWO, peak(100, 65), "identified", windows=[(35, 65)], points=4),
    Example(ISO, "A ratio of 66 is past 50 + 30 %, and a failed check leaves no points",
            TWO, peak(100, 66), "not_identified", "ion_ratio", points=0),
    Example(ISO, "One transition earns 1 + 1.5 points, where 3 are needed",
            peak(100), peak(100), "indicated", points=2.5),

    Example(EU, "A ratio on the limit of 50 + 40 %; separation, precursor and two products earn 1 + 1 + 2 × 1.5 points",
            TWO, peak(100, 70), "identified", windows=[(30, 70)], points=5),
    Example(EU, "A ratio of 71 is past 50 + 40 %",
            TWO, peak(100, 71), "not_identified", "ion_ratio"),

    Example(RTI, "Both peaks lie halfway between markers 100 and 200, though the sample runs 10 % late",
            INDEXED, peak(100, 50, rt_min=3.3, markers=markers(2.2, 4.4)), "indicated", rti=(150, 150)),
    Example(RTI, "100 + 100 × (3.52 − 2.2) / 2.2 is 160, which is 6.7 % from 150",
            INDEXED, peak(100, 50, rt_min=3.52, markers=markers(2.2, 4.4)), "not_identified", "retention_index",
            rti=(150, 160)),
]
# fmt: on
