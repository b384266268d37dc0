"""What an address asks of an injection's scans, and what is found there."""

import re
from dataclasses import dataclass

import msgspec
from django.http import QueryDict
from msgspec.structs import replace

from confirm_app import storage
from confirm_app.engine.batch.technique import instrumentation
from confirm_app.engine.library.hits import Unknown, compared_range
from confirm_app.engine.method import Method
from confirm_app.engine.scan_series import Picked, Series, SeriesInfo, pick_peak
from confirm_app.engine.validation import MZ, Range
from confirm_app.errors import Refused
from confirm_app.models import Injection, ScanStore
from confirm_app.plots.theme import Figure
from confirm_app.plots.total_ions import total_ions_figure
from confirm_app.readers.extraction.whole_run import open_series
from confirm_app.readers.tables.numbers import parse_number

MOST_MASSES = 6
MOST_PRODUCT_SCANS = 8
NEAR_MIN = 0.1  # product-ion scans this near to a peak's top are offered with it
_MINUTES = Range(0, 10_000)


@dataclass(frozen=True)
class Look:
    infos: list[SeriesInfo]
    position: int  # of the series that is shown
    masses: list[float]
    figure: Figure
    picked: Picked | None
    unknown: Unknown | None
    fragmented: list[tuple[int, float]]  # ions of a full scan that have product-ion scans nearby: series and m/z


def look_at(injection: Injection, store: ScanStore, asked: QueryDict) -> Look:
    method, masses = injection.batch.method_version.definition, _masses(asked.get("mz", ""))
    infos = [_as_the_method_says(info, method) for info in msgspec.convert(store.series, list[SeriesInfo])]
    rt_min, precursor_mz = _number(asked, "rt", _MINUTES), _number(asked, "precursor", MZ)
    position, settings = _position(asked, infos, precursor_mz), method.settings
    with open_series(storage.local_path(store.store_sha256), infos) as every:
        series, picked, unknown = every[position], None, None
        extracted, times = series.extracted(masses), series.scans.rt_min
        if rt_min is not None:
            if not times[0] - NEAR_MIN <= rt_min <= times[-1] + NEAR_MIN:
                raise Refused(f"These scans run from {times[0]:.2f} to {times[-1]:.2f} min.", "rt")
            on = _number(asked, "on", MZ)
            picked = pick_peak(
                series,
                extracted[masses.index(on)] if on is not None and on in masses else series.total,
                rt_min,
                settings,
                within_min=_number(asked, "within", _MINUTES) or 0,
                background_min=_number(asked, "background", _MINUTES),
                precursor_mz=precursor_mz,
            )
            spectrum, info = picked.spectrum, series.info
            ei = instrumentation(settings, [injection.record.info]).ionization == "ei"
            unknown = Unknown(
                spectrum.peaks, spectrum.precursor_mz, info.polarity, info.accurate, compared_range(spectrum), ei
            )
        figure = total_ions_figure(series, masses, extracted, picked)
        fragmented = _fragmented(every, series, picked) if picked and not series.info.products else []
    return Look(infos, position, masses, figure, picked, unknown, fragmented)


def _as_the_method_says(info: SeriesInfo, method: Method) -> SeriesInfo:
    """A file with few scans cannot show by itself that its masses are accurate."""
    ions = [ion for analyte in method.analytes for ion in analyte.ions if bool(ion.precursor_mz) == info.products]
    return replace(info, accurate=True) if ions and all(ion.tolerance_ppm for ion in ions) else info


def _position(asked: QueryDict, infos: list[SeriesInfo], precursor_mz: float | None) -> int:
    """A result's page knows no series, but names its precursor and polarity."""
    if asked.get("series") in [str(position) for position in range(len(infos))]:
        return int(asked.get("series", 0))
    fits = [
        (info.products == bool(precursor_mz), info.polarity == asked.get("polarity", info.polarity)) for info in infos
    ]
    return fits.index(max(fits))


def _fragmented(every: list[Series], shown: Series, picked: Picked) -> list[tuple[int, float]]:
    found = []
    for position, series in enumerate(every):
        if series.precursors is not None and series.info.polarity == shown.info.polarity:
            near = series.precursors[abs(series.scans.rt_min - picked.rt_min) <= NEAR_MIN]
            for mz, height in picked.spectrum.peaks if len(near) else ():
                nearest = float(near[abs(near - mz).argmin()])
                if abs(nearest - mz) <= shown.reach_da(nearest):
                    found.append((height, position, round(nearest, 4)))
    return list(dict.fromkeys((position, mz) for _, position, mz in sorted(found, reverse=True)))[:MOST_PRODUCT_SCANS]


def _masses(text: str) -> list[float]:
    parts = [part for part in re.split(r"[\s;]+|,(?:\s+|$)", text) if part]
    masses = list(dict.fromkeys(_parsed(part, "mz", MZ._replace(high=10_000)) for part in parts))
    if len(masses) > MOST_MASSES:
        raise Refused(f"At most {MOST_MASSES} masses can be extracted at a time.", "mz")
    return masses


def _number(asked: QueryDict, name: str, allowed: Range) -> float | None:
    return _parsed(text, name, allowed) if (text := asked.get(name, "").strip()) else None


def _parsed(text: str, name: str, allowed: Range) -> float:
    try:
        return parse_number(text, allowed, frozenset("," if "," in text and "." not in text else "."))
    except ValueError as error:
        advice = " Separate masses with spaces." * (name == "mz")
        raise Refused(f"{error}.{advice}", name) from None
