"""The compounds of the RTi database, each with the mean and spread of its values."""

from collections import defaultdict
from typing import NamedTuple

import msgspec
from django.db.models import BooleanField, ExpressionWrapper, F, Q

from confirm_app.engine.library.hits import compound_key
from confirm_app.engine.markers import marker_window_min
from confirm_app.engine.method import DEFAULT_RT_WINDOW_MIN, Analyte, Ion, Method
from confirm_app.engine.rti_values import KnownRti, pooled, scale_of
from confirm_app.models import Injection, RtiScale, RtiValue
from confirm_app.queries.marker_sets import available_marker_sets, ions_of_marker_sets

# A value from a reference counts for as long as that very result is approved.
_COUNTS = Q(revision=None) | Q(
    revision__number=F("revision__result__revision"),
    revision__result__retired=False,
    revision__result__injection__signoff=Injection.Signoff.APPROVED,
    revision__result__injection__role=Injection.Role.REFERENCE,
)


class IndexedCompound(NamedTuple):
    key: str
    name: str
    known: KnownRti | None  # None: none of its values counts at present
    values: list[tuple[int, bool]]  # the id of each, and whether it counts


def compounds_of(scale: RtiScale) -> list[IndexedCompound]:
    """By name."""
    rows = scale.measurements.annotate(counts=ExpressionWrapper(_COUNTS, BooleanField()))
    groups = defaultdict(list)
    for pk, counts, name, formula, ions, rti, count, sd in rows.values_list(
        "pk", "counts", "name", "formula", "ions", "rti", "count", "sd"
    ):
        known = KnownRti(name, formula, msgspec.convert(ions, list[Ion]), rti, count, sd)
        groups[compound_key(name)].append((pk, bool(counts), known))
    compounds = []
    for key, own in sorted(groups.items()):
        counted = [known for _, counts, known in own if counts]
        mean = pooled(counted) if counted else None
        compounds.append(IndexedCompound(key, (mean or own[-1][2]).name, mean, [(pk, counts) for pk, counts, _ in own]))
    return compounds


def saved_revisions(batch_id: int) -> set[tuple[int, int]]:
    """The id and revision of each of the batch's results that has given a value."""
    values = RtiValue.objects.filter(revision__result__batch=batch_id)
    return set(values.values_list("revision__result_id", "revision__number"))


def markers_of_sets() -> dict[str, list[Analyte]]:
    """Each marker set as a method would hold it."""
    ions = ions_of_marker_sets()
    return {
        name: [
            Analyte(
                marker.name,
                list(ions[name].get(marker.name, ())),
                marker.rt_min,
                marker_window_min(marker, ions[name]) or DEFAULT_RT_WINDOW_MIN,
                marker_index=marker.marker_index,
            )
            for marker in markers
        ]
        for name, markers in available_marker_sets().items()
    }


def scales_to_import_into() -> dict[str, list[Analyte]]:
    """The marker sets, and the markers of scales that came from a method and are no set."""
    return markers_of_sets() | {
        scale.marker_set: scale.markers for scale in RtiScale.objects.exclude(marker_set__in=available_marker_sets())
    }


def marker_set_of(method: Method) -> str | None:
    """The name of the set that has this method's markers. The laboratory's own go before the presets."""
    own = scale_of(method.analytes)
    return next((name for name, markers in reversed(markers_of_sets().items()) if scale_of(markers) == own), None)
