"""How an mzML spectrum was acquired."""

from confirm_app.engine.method import Acquisition
from confirm_app.engine.run import Range, ScanEvent
from confirm_app.readers.data.filter_line import read_filter_line
from confirm_app.readers.data.mzml.fields import Fields, isolation_of, value_of
from confirm_app.readers.data.mzml.layout import Layout

_CENTROID, _PROFILE = "MS:1000127", "MS:1000128"
_CALIBRATION_SPECTRUM = "MS:1000928"
_MOBILITIES = {"MS:1002476", "MS:1002815"}
_KINDS: dict[str, Acquisition] = {
    "MS:1000582": "sim",
    "MS:1000583": "srm",
    "MS:1000341": "precursor_scan",
    "MS:1000326": "neutral_loss",
}


def event_of(layout: Layout, values: Fields, function: str) -> ScanEvent:
    """`function` is the number of the Waters function or SCIEX experiment, if there is one."""
    line = read_filter_line(values.get("filter", ""))
    precursor_mz = _precursor_mz(values, 0) or line.fixed_mz
    stated_level = value_of(values, "ms_level")
    ms_level = (2 if precursor_mz else 1) if stated_level is None else int(stated_level)
    mz_ranges = _mz_ranges(layout, values, line.mz_ranges)

    kind = next((kind for accession, kind in _KINDS.items() if accession in layout.terms), None)
    acquisition = kind or line.acquisition or ("product_scan" if ms_level == 2 else "full_scan")
    if acquisition == "sim" and ms_level == 2:
        acquisition = "product_scan"
    fixed_mz = isolation = None
    if acquisition == "precursor_scan":
        fixed_mz = value_of(values, "product0.target") or precursor_mz
    elif acquisition == "neutral_loss":
        fixed_mz = abs(value_of(values, "scan_offset") or precursor_mz or 0) or None
    elif acquisition in ("srm", "product_scan"):
        fixed_mz, isolation = precursor_mz, isolation_of(values, precursor_mz)

    multiplexed = False
    if acquisition == "product_scan" and fixed_mz:
        others = (_precursor_mz(values, index) for index in range(1, layout.counts["precursor"]))
        multiplexed = line.multiplexed or any(mz and abs(mz - fixed_mz) > 1 for mz in others)
        if function and not isolation and len(mz_ranges) == 1 and abs(sum(mz_ranges[0]) / 2 - fixed_mz) < 1e-3:
            isolation = mz_ranges[0]  # an all-ion scan, given the middle of its range as its precursor
        function = ""  # triggered scans of one precursor go to whichever function is free
    usable = ms_level <= 2 and not multiplexed and _CALIBRATION_SPECTRUM not in layout.terms
    return ScanEvent(
        acquisition=acquisition if usable else None,
        ms_level=ms_level,
        polarity=layout.polarity or line.polarity,
        fixed_mz=fixed_mz,
        isolation=isolation,
        collision_energy=value_of(values, "precursor0.energy") or value_of(values, "energy") or None,
        mz_ranges=mz_ranges,
        profile=False if _CENTROID in layout.terms else True if _PROFILE in layout.terms else None,
        data_dependent=line.data_dependent,
        resolution=value_of(values, "resolution") or None,
        experiment=" ".join((line.experiment, function, values.get("compensation_voltage", ""))).strip(),
        by_mobility=not layout.terms.isdisjoint(_MOBILITIES),
    )


def _precursor_mz(values: Fields, index: int) -> float | None:
    return value_of(values, f"precursor{index}.target") or value_of(values, f"precursor{index}.selected")


def _mz_ranges(layout: Layout, values: Fields, filter_ranges: tuple[Range, ...]) -> tuple[Range, ...]:
    ranges = []
    for index in range(layout.counts["scanWindow"]):
        low, high = value_of(values, f"scanWindow{index}.low"), value_of(values, f"scanWindow{index}.high")
        if low is not None and high and low <= high:
            ranges.append((low, high))
    if len(ranges) == 1 and ranges[0][0] < ranges[0][1] and not (ranges[0][0] % 1 == ranges[0][1] % 1 == 0):
        # Files that went through mzXML give the extent of the signal as the scan's range.
        lowest, highest = value_of(values, "lowest_mz"), value_of(values, "highest_mz")
        if lowest and highest and abs(lowest - ranges[0][0]) < 1e-3 and abs(highest - ranges[0][1]) < 1e-3:
            return filter_ranges
    return filter_ranges if len(filter_ranges) > len(ranges) else tuple(ranges)
