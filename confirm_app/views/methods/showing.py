"""A method's values in words, for the tables of a version and of an import's preview."""

from typing import NamedTuple

from confirm_app.engine.differences import criteria_words, spectrum_words
from confirm_app.engine.method import Analyte, Ion, Method, Settings
from confirm_app.engine.method_words import ANALYTE_WORDS, ION_WORDS, SETTINGS_WORDS, value_words

_IN_COLUMNS = ("name", "rt_min", "rt_window_min", "internal_standard", "internal_standard_kind", "is_internal_standard")
_SIGNS = {"positive": "(+)", "negative": "(−)", None: ""}
_ION_DETAILS = {"tolerance_ppm": "±{} ppm", "collision_energy": "CE {}", "charge": "charge {}"}


class AnalyteRow(NamedTuple):
    analyte: Analyte
    time: str
    window: str
    ions: list[tuple[Ion, str]]
    details: list[str]


def settings_rows(settings: Settings) -> list[tuple[str, str]]:
    rows = [
        (label, value_words(name, getattr(settings, name)) or unset)
        for name, (label, _, unset) in SETTINGS_WORDS.items()
    ]
    return [(label, value) for label, value in rows if value]


def analyte_rows(method: Method) -> list[AnalyteRow]:
    return [
        AnalyteRow(
            analyte,
            value_words("rt_min", analyte.rt_min),
            value_words("rt_window_min", analyte.rt_window_min),
            [(ion, _ion_details(ion)) for ion in analyte.ions],
            _details(method.standard, analyte),
        )
        for analyte in method.analytes
    ]


def _ion_details(ion: Ion) -> str:
    details = [_SIGNS[ion.polarity]]
    for field in ION_WORDS:
        if field not in ("mz", "precursor_mz", "polarity", "quantifier") and getattr(ion, field) is not None:
            details.append(_ION_DETAILS.get(field, "{}").format(value_words(field, getattr(ion, field))))
    return " ".join(details).strip()


def _details(standard: str, analyte: Analyte) -> list[str]:
    details = []
    for field, words in ANALYTE_WORDS.items():
        value = getattr(analyte, field)
        if field not in _IN_COLUMNS and value is not False and (text := value_words(field, value)):
            details.append(words.label if value is True else f"{words.label}: {text}")
    if analyte.library_spectrum:
        details.append(f"Library spectrum: {spectrum_words(analyte.library_spectrum)}")
    details += [
        f"Override of {label}: {value}" for label, value in criteria_words(standard, analyte.overrides).values()
    ]
    return details
