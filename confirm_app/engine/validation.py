"""What makes a method unusable. Whether it meets a standard is judged elsewhere."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from confirm_app.engine import masses
from confirm_app.engine.adducts import parse_adduct
from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.formulas import NOT_A_FORMULA as NOT_A_FORMULA
from confirm_app.engine.formulas import formula_cause
from confirm_app.engine.levels_fit import amounts_by_analyte, curve_cause, level_key, zero_cause
from confirm_app.engine.matching.targets import MIN_MARGIN_MIN
from confirm_app.engine.method import Analyte, Ion, Level, Method, Record
from confirm_app.engine.suspects import untimed, why_untimed

MAX_NAME_LENGTH = 200
MAX_TEXT_LENGTH = 5000
MAX_IONS = 500
MAX_LEVELS = 200
# Methods round their masses: to two decimals at accurate mass, and to whole or tuned values at unit resolution.
_FORMULA_SLACK_DA = 0.75
_ACCURATE_FORMULA_SLACK_DA = 0.01
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class Range(NamedTuple):
    low: float
    high: float
    low_included: bool = True

    def holds(self, value: float) -> bool:
        return self.low < value <= self.high or (self.low_included and value == self.low)

    def __str__(self) -> str:
        if self.low_included:
            return f"between {self.low:g} and {self.high:g}"
        return f"above {self.low:g} and at most {self.high:g}"


MZ = Range(2, 50_000)
TIME_MIN = Range(0, 1000, low_included=False)
AMOUNT = Range(0, 1e15)
SMALLEST_AMOUNT = 1e-15  # but for 0; the weights of smaller ones overflow
FACTOR = Range(0, 1e9, low_included=False)  # a dilution or a cut-off factor
_LIMIT = AMOUNT._replace(low_included=False)
_TOLERANCE_PERCENT = Range(0, 100, low_included=False)
RANGES = {
    "mz": MZ,
    "precursor_mz": MZ,
    "collision_energy": Range(-1000, 1000),
    "tolerance_ppm": Range(0, 1000, low_included=False),
    "charge": Range(-100, 100),
    "rt_min": TIME_MIN,
    "rt_window_min": TIME_MIN,
    "fixed_start_min": Range(-60, 60),
    "fixed_end_min": Range(-60, 60),
    "molecular_weight": Range(2, 1e6),
    "marker_index": Range(0, 20_000),
    "stored_rti": Range(0, 20_000, low_included=False),
    "reporting_limit": Range(0, 1e18),
    "cutoff": _LIMIT,
    "lloq": _LIMIT,
    "uloq": _LIMIT,
    "uncertainty_percent": _TOLERANCE_PERCENT,
    "calibrator_percent": _TOLERANCE_PERCENT,
    "lowest_calibrator_percent": _TOLERANCE_PERCENT,
    "calibrators_in_use_percent": Range(0, 100),
    "fewest_levels": Range(1, MAX_LEVELS),
    "qc_percent": _TOLERANCE_PERCENT,
    "qcs_passing_percent": Range(0, 100),
    "qcs_passing_a_level_percent": Range(0, 100),
    "blank_warning_percent": Range(0, 100),
    "standard_low_percent": Range(0, 100),
    "standard_high_percent": Range(100, 100_000),
    "standard_lost_percent": Range(0, 100),
    "smoothing_points": Range(0, 101),
    "spectrum_scans": Range(1, 100),
    "background_scans": Range(0, 200),
    "unit_tolerance_da": Range(0, 2, low_included=False),
    "blank_limit_percent": Range(0, 100),
    "spread_percent": Range(0, 200),
    "same_run_hours": Range(0, 100_000, low_included=False),
    "void_time_min": TIME_MIN,
    "resolution": Range(0, 1e8, low_included=False),
    "isolation_width": Range(0, 5000, low_included=False),
    "approvers": Range(1, 10),
}


def method_faults(method: Method) -> list[Fault]:
    faults = [Fault("settings", cause) for cause in _field_causes(method.settings)]
    if method.profile:
        faults += [Fault("profile", cause) for cause in _field_causes(method.profile)]
    if not method.analytes:
        faults.append(Fault("", "the method has no analytes"))
    for index, cause in analyte_causes(method.analytes):
        faults.append(Fault(_place(index, method.analytes[index]), cause))
    for index in untimed(method.analytes):
        faults.append(Fault(_place(index, method.analytes[index]), why_untimed(method.analytes[index])))
    for place, cause in level_causes(method.analytes, method.levels):
        faults.append(Fault("levels" if place is None else _place(place, method.analytes[place]), cause))
    return faults


def level_causes(analytes: Sequence[Analyte], levels: Sequence[Level]) -> Iterator[tuple[int | None, str]]:
    """Faults by the analyte's index; None where no analyte of the method is concerned."""
    if len(levels) > MAX_LEVELS:
        yield None, f"a method may have {MAX_LEVELS} levels"
        return
    indexes = {analyte.name: index for index, analyte in enumerate(analytes)}
    keys, faulty = set(), set()
    for number, level in enumerate(levels, 1):
        if cause := text_cause(level.name) if level_key(level.name) else "is empty":
            yield None, f"the name of level {number} {cause}"
        elif level_key(level.name) in keys:
            yield None, f"two levels are named {level.name!r}"
        keys.add(level_key(level.name))
        label = f"level {level.name[:MAX_NAME_LENGTH]!r}"
        if not level.amounts:
            yield None, f"{label} holds no analyte; give it an amount, or remove it"
        for name, amount in level.amounts.items():
            if name not in indexes:
                yield None, f"{label} holds {name[:MAX_NAME_LENGTH]!r}, which is not an analyte of the method"
            elif cause := _amount_cause(analytes[indexes[name]], amount):
                faulty.add(name)
                yield indexes[name], f"{label}: {cause}"
    for name, amounts in amounts_by_analyte(levels).items():
        if name in indexes and name not in faulty and (cause := curve_cause(analytes[indexes[name]], amounts.values())):
            yield indexes[name], cause


def _amount_cause(analyte: Analyte, amount: float | None) -> str | None:
    if not analyte.is_target:
        return "an internal standard or a marker is in every level, and has no amount; empty its cell"
    if amount == 0:
        return zero_cause(analyte)
    if amount is not None and not SMALLEST_AMOUNT <= amount <= AMOUNT.high:
        return f"the amount is {amount:g}, and must be between {SMALLEST_AMOUNT:g} and {AMOUNT.high:g}"
    return None


def analyte_causes(analytes: Sequence[Analyte]) -> Iterator[tuple[int, str]]:
    """Faults by the analyte's index, apart from missing times, which a draft may have."""
    by_name = {analyte.name: analyte for analyte in analytes}
    names, markers = set(), set()
    for index, analyte in enumerate(analytes):
        causes = [*_own_causes(analyte), *_internal_standard_causes(analyte, by_name)]
        if analyte.name.strip().casefold() in names:
            causes.append("another analyte has the same name")
        if analyte.marker_index is not None and analyte.marker_index in markers:
            causes.append(f"another marker has the index {analyte.marker_index:g}")
        names.add(analyte.name.strip().casefold())
        markers.add(analyte.marker_index)
        yield from ((index, cause) for cause in causes)


def text_cause(text: str, longest: int = MAX_NAME_LENGTH) -> str | None:
    if len(text) > longest:
        return f"is longer than {longest} characters"
    return "holds a line break or another control character" if _CONTROL.search(text) else None


def is_formula(formula: str) -> bool:
    return formula_cause(formula) is None


def fits_mass(listed_mz: float, exact_mz: float, tolerance_ppm: float | None = None) -> bool:
    slack_da = max(_ACCURATE_FORMULA_SLACK_DA, exact_mz * tolerance_ppm * 1e-6) if tolerance_ppm else _FORMULA_SLACK_DA
    return abs(listed_mz - exact_mz) <= slack_da


def same_ion(one: Ion, other: Ion) -> bool:
    """An ion without a polarity is found in either, so it is no different from one that has it."""
    polarities = {one.polarity, other.polarity} - {None}
    return (one.precursor_mz, one.mz) == (other.precursor_mz, other.mz) and len(polarities) < 2


def _place(index: int, analyte: Analyte) -> str:
    return analyte.name if analyte.name.strip() and not text_cause(analyte.name) else f"analyte {index + 1}"


def _own_causes(analyte: Analyte) -> Iterator[str]:
    if not analyte.name.strip():
        yield "the name is empty"
    yield from _field_causes(analyte)
    if analyte.lloq is not None and analyte.uloq is not None and analyte.lloq >= analyte.uloq:
        yield f"lloq is {analyte.lloq:g} and uloq is {analyte.uloq:g}, but lloq must be the lower"
    start_min, end_min = analyte.fixed_start_min, analyte.fixed_end_min
    if (start_min is None) != (end_min is None):
        yield "fixed bounds need both a start and an end"
    elif start_min is not None and analyte.rt_min is None and analyte.stored_rti is not None:
        yield "fixed bounds need a retention time; a stored RTi is not enough"
    elif start_min is not None and end_min is not None and not start_min <= 0 < end_min:
        yield "fixed bounds must start before the expected time and end after it, such as -0.2 and 0.3 min"
    elif max(-(start_min or 0), end_min or 0) > (kept_min := max(MIN_MARGIN_MIN, analyte.rt_window_min)):
        yield f"fixed bounds may lie at most {kept_min:g} min from the expected time, unless the search window is wider"
    if not 0 < len(analyte.ions) <= MAX_IONS:
        yield f"has more than {MAX_IONS} ions" if analyte.ions else "has no ions"
        return
    for index, ion in enumerate(analyte.ions):
        yield from (f"ion {ion.label}: {cause}" for cause in _field_causes(ion))
        if cause := _mass_cause(analyte, ion):
            yield f"ion {ion.label}: {cause}"
        if any(same_ion(ion, earlier) for earlier in analyte.ions[:index]):
            yield f"ion {ion.label} is listed twice"
    if sum(ion.quantifier for ion in analyte.ions) > 1:
        yield "has more than one quantifier"
    spectrum = analyte.library_spectrum
    if spectrum and not (spectrum.peaks and all(0 < mz <= MZ.high and 0 <= y < 1e30 for mz, y in spectrum.peaks)):
        yield "the library spectrum is empty or holds a peak that is out of range"
    if spectrum and (cause := text_cause(spectrum.name) or text_cause(spectrum.library)):
        yield f"the name of the library spectrum or its library {cause}"


def _mass_cause(analyte: Analyte, ion: Ion) -> str | None:
    """An adduct is only a label until a mass is calculated from it. A wrong mass would fail every sample."""
    formulas = [formula for formula in (ion.formula, analyte.formula) if formula]
    if not formulas or not all(map(is_formula, formulas)) or text_cause(ion.adduct or "") or ion.charge == 0:
        return None
    try:
        exact_mz = masses.theoretical_mz(analyte, ion, None)
        if exact_mz is None and ion.adduct and ion.kind in ("molecular", "adduct") and ion.precursor_mz is None:
            exact_mz = masses.theoretical_mz(analyte, replace(ion, formula=analyte.formula), None)
        for _, group in parse_adduct(ion.adduct).groups if ion.adduct and exact_mz else ():
            if cause := formula_cause(group):
                return f"{group!r} in the adduct {cause}"
    except InputError as error:
        return error.faults[0].cause
    if exact_mz is None or fits_mass(ion.mz, exact_mz, ion.tolerance_ppm):
        return None
    source = f"{formulas[0]} as {ion.adduct}" if ion.adduct else formulas[0]
    return f"{source} has m/z {exact_mz:.4f}; correct the formula, adduct or m/z, or give the kind isotope"


def _field_causes(record: Record) -> Iterator[str]:
    for name in record.__struct_fields__:
        if (value := getattr(record, name)) is None:
            continue
        if name in RANGES and not RANGES[name].holds(value):
            yield f"{name} is {value:g}, and must be {RANGES[name]}"
        elif name == "charge" and value == 0:
            yield "charge cannot be 0"
        elif name == "uniqueness_evidence":
            if cause := text_cause(re.sub(r"[\r\n\t]", " ", value), MAX_TEXT_LENGTH):
                yield f"{name} {cause}"
        elif isinstance(value, str) and (cause := text_cause(value)):
            yield f"{name} {cause}"
        elif name == "formula" and value and (cause := formula_cause(value)):
            yield f"{value!r} {cause}"


def _internal_standard_causes(analyte: Analyte, by_name: Mapping[str, Analyte]) -> Iterator[str]:
    name = analyte.internal_standard
    if name is None:
        return
    if name not in by_name:
        yield f"its internal standard {name[:MAX_NAME_LENGTH]!r} is not an analyte of the method"
    elif name == analyte.name:
        yield "cannot be its own internal standard"
    else:
        seen = set()
        while name is not None and name in by_name and name not in seen:
            seen.add(name)
            name = by_name[name].internal_standard
        if analyte.name in seen:
            yield "it is its own internal standard through another analyte"
