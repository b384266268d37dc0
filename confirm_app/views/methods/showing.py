"""A method's values in words, for the tables of a version and of an import's preview."""

from typing import NamedTuple

from confirm_app.engine.differences import criteria_words, spectrum_words
from confirm_app.engine.method import Analyte, Ion, Method, Settings
from confirm_app.engine.method_words import ANALYTE_WORDS, ION_WORDS, SETTINGS_WORDS, amount_words, value_words

_IN_COLUMNS = ("name", "rt_min", "rt_window_min", "internal_standard", "internal_standard_kind", "is_internal_standard")
_WITH_LEVELS = ("unit", "curve", "weighting", "cutoff")  # the table of levels shows them
_ONLY_WITH_LEVELS = ("cutoff_rule", "qc_bracketing", "spread_percent")
_BARE = Analyte("", [])
_SIGNS = {"positive": "(+)", "negative": "(−)", None: ""}
_ION_DETAILS = {"tolerance_ppm": "±{} ppm", "collision_energy": "CE {}", "charge": "charge {}"}


class AnalyteRow(NamedTuple):
    analyte: Analyte
    time: str
    window: str
    ions: list[tuple[Ion, str]]
    details: list[str]


class LevelRow(NamedTuple):
    analyte: str
    unit: str
    curve: str
    cutoff: str
    amounts: list[str]


class LevelTable(NamedTuple):
    names: list[str]
    rows: list[LevelRow]


def level_table(method: Method) -> LevelTable:
    quantified = method.quantified
    rows = [
        LevelRow(
            one.name,
            one.unit,
            _curve_words(one) if one.name in quantified else "None",
            value_words("cutoff", one.cutoff) if one.name in quantified else "",
            [amount_words(level.amounts, one.name) for level in method.levels],
        )
        for one in method.analytes
        if one.is_target
    ]
    return LevelTable([level.name for level in method.levels], rows)


def _curve_words(analyte: Analyte) -> str:
    weighting = "unweighted" if analyte.weighting == "none" else value_words("weighting", analyte.weighting)
    return f"{value_words('curve', analyte.curve)}, {weighting}"


def settings_rows(settings: Settings, *, has_levels: bool = False) -> list[tuple[str, str]]:
    rows = [
        (label, value_words(name, getattr(settings, name)) or unset)
        for name, (label, _, unset) in SETTINGS_WORDS.items()
        if has_levels or name not in _ONLY_WITH_LEVELS
    ]
    return [(label, value) for label, value in rows if value]


def analyte_rows(method: Method) -> list[AnalyteRow]:
    quantified = method.quantified
    return [
        AnalyteRow(
            analyte,
            value_words("rt_min", analyte.rt_min),
            value_words("rt_window_min", analyte.rt_window_min),
            [(ion, _ion_details(ion)) for ion in analyte.ions],
            _details(method.standard, analyte, _IN_COLUMNS + _WITH_LEVELS * (analyte.name in quantified)),
        )
        for analyte in method.analytes
    ]


def _ion_details(ion: Ion) -> str:
    details = [_SIGNS[ion.polarity]]
    for field in ION_WORDS:
        if field not in ("mz", "precursor_mz", "polarity", "quantifier") and getattr(ion, field) is not None:
            details.append(_ION_DETAILS.get(field, "{}").format(value_words(field, getattr(ion, field))))
    return " ".join(details).strip()


def _details(standard: str, analyte: Analyte, shown: tuple[str, ...]) -> list[str]:
    details = []
    for field, words in ANALYTE_WORDS.items():
        value = getattr(analyte, field)
        if field not in shown and value != getattr(_BARE, field) and (text := value_words(field, value)):
            details.append(words.label if value is True else f"{words.label}: {text}")
    if analyte.library_spectrum:
        details.append(f"Library spectrum: {spectrum_words(analyte.library_spectrum)}")
    details += [
        f"Override of {label}: {value}" for label, value in criteria_words(standard, analyte.overrides).values()
    ]
    return details
