"""What the editor offers: its fields, the standards' limits, profiles, marker sets and library spectra."""

from typing import Any, get_args

import msgspec
from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse, JsonResponse

from confirm_app.engine.judging import describe
from confirm_app.engine.markers import marker_window_min
from confirm_app.engine.method import Analyte, CurveModel, Ion, Record, Settings
from confirm_app.engine.method_words import QUANTITY_FIELDS, choice_words, value_words
from confirm_app.engine.quantifying.limits import limits_of
from confirm_app.engine.quantities import RunLimits
from confirm_app.engine.standards import STANDARDS, Parameter
from confirm_app.models.library import LibraryEntry
from confirm_app.models.profile import ProfileVersion
from confirm_app.permissions import Permission
from confirm_app.queries.marker_sets import available_marker_sets, ions_of_marker_sets
from confirm_app.queries.methods import reference_injections
from confirm_app.queries.text_search import containing
from confirm_app.readers.methods.typed import WORDS, field_types
from confirm_app.web.access import allow

SPECTRA_SHOWN = 25
REFERENCES_SHOWN = 200
_LIMITS = ("acceptance", *RunLimits.__struct_fields__)


def editor_fields() -> dict[str, Any]:
    """For the template, which lays the controls out."""
    analyte = _controls(Analyte)
    return {
        "analyte": analyte,
        "ion": _controls(Ion),
        "settings": _controls(Settings),
        "curve_fields": [analyte[name] for name in QUANTITY_FIELDS if name not in _LIMITS],
        "limit_fields": [analyte[name] for name in _LIMITS],
        "standards": STANDARDS.values(),
        "references": reference_injections()[:REFERENCES_SHOWN],
    }


def editor_choices() -> dict[str, Any]:
    """For the script."""
    profiles = ProfileVersion.objects.select_related("profile").order_by("profile__name", "-number")
    return {
        "parameters": {id: [_parameter(one) for one in standard.parameters] for id, standard in STANDARDS.items()},
        "profiles": [
            {"standard": profile.standard, "profile": msgspec.to_builtins(profile.definition)} for profile in profiles
        ],
        "presets": {
            f"{preset} {curve}": msgspec.to_builtins(limits_of(Analyte("", [], acceptance=preset, curve=curve)))
            for preset in get_args(Analyte.__annotations__["acceptance"])
            for curve in get_args(CurveModel)
        },
        **_marker_sets(),
    }


@allow(Permission.EDIT_METHODS)
def method_spectra(request: HttpRequest) -> HttpResponse:
    """Library entries whose names hold `?q=`, the closest first."""
    text = request.GET.get("q", "").replace("\0", "").strip()[:200]
    entries = LibraryEntry.objects.filter(containing(text, "name"))
    found = list(entries.select_related("library").order_by(Length("name"), "name", "pk")[: SPECTRA_SHOWN + 1])
    spectra = [msgspec.to_builtins(entry.spectrum) for entry in found[:SPECTRA_SHOWN]]
    return JsonResponse({"spectra": spectra, "more": len(found) > SPECTRA_SHOWN})


def _controls(record: type[Record]) -> dict[str, dict[str, Any]]:
    controls = {}
    for name, field in field_types(record).items():
        words = WORDS[record][name]
        controls[name] = {
            "name": name,
            "kind": field.kind,
            "label": words.label,
            "help": words.help,
            "unset": words.unset or value_words(name, field.default),
            "choices": [(choice, choice_words(choice)) for choice in field.choices if choice != field.default],
        }
    return controls


def _parameter(parameter: Parameter) -> dict[str, Any]:
    values = {name: getattr(parameter, name) for name in ("name", "label", "clause", "unit", "type", "default")}
    return values | {"published": describe(parameter, parameter.default)}


def _marker_sets() -> dict[str, Any]:
    ions = ions_of_marker_sets()
    sets = {
        name: [row._asdict() | {"rt_window_min": marker_window_min(row, ions[name])} for row in rows]
        for name, rows in available_marker_sets().items()
    }
    return {"marker_sets": sets, "marker_ions": msgspec.to_builtins(ions)}
