"""How one version of a method differs from another."""

from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import Any, NamedTuple

from confirm_app.engine.judging import describe, loosened
from confirm_app.engine.level_differences import level_changes
from confirm_app.engine.loosening import may_loosen
from confirm_app.engine.method import Analyte, Ion, LibrarySpectrum, Method, Profile, Record
from confirm_app.engine.method_words import (
    ANALYTE_WORDS,
    ION_WORDS,
    QUANTITY_FIELDS,
    SETTINGS_WORDS,
    Words,
    value_words,
)
from confirm_app.engine.quantifying.limits import limits_of
from confirm_app.engine.quantities import RunLimits
from confirm_app.engine.standards import get_standard

_LIMIT_FIELDS = ("acceptance", *RunLimits.__struct_fields__)
_OWN_WORDS = {field: words for field, words in ANALYTE_WORDS.items() if field not in _LIMIT_FIELDS}


class Difference(NamedTuple):
    analyte: str  # empty: the whole method
    what: str
    before: str
    after: str


class DifferenceKind(IntEnum):
    """In the order in which an approver should see them."""

    REMOVED = 0  # an ion, an analyte, a level or an amount
    LOOSER = 1  # it can let a result pass that did not pass before
    OTHER = 2


class WeighedDifference(NamedTuple):
    analyte: str
    what: str
    before: str
    after: str
    effect: DifferenceKind


def differences(old: Method, new: Method) -> list[Difference]:
    """In the method's order. Empty only if the two are equal."""
    return [Difference(one.analyte, one.what, one.before, one.after) for one in _weighed(old, new)]


def weighed_differences(old: Method, new: Method) -> list[WeighedDifference]:
    """The same differences, with what was removed and what is looser first."""
    return sorted(_weighed(old, new), key=lambda one: one.effect)


def _weighed(old: Method, new: Method) -> list[WeighedDifference]:
    found = [WeighedDifference("", *change) for change in _of_method(old, new)]
    earlier = earlier_selves(old.analytes, new.analytes)
    for analyte in new.analytes:
        if former := earlier.get(analyte.name):
            found += [WeighedDifference(analyte.name, *change) for change in _of_analyte(former, analyte, old, new)]
        else:
            found.append(WeighedDifference(analyte.name, "Analyte added", "", _summary(analyte), DifferenceKind.OTHER))
    kept = [former.name for analyte in new.analytes if (former := earlier.get(analyte.name))]
    places = {analyte.name: place for place, analyte in enumerate(old.analytes)}
    gone = places.keys() - kept
    removed = [one for one in old.analytes if one.name in gone]
    found += [
        WeighedDifference(one.name, "Analyte removed", _summary(one), "", DifferenceKind.REMOVED) for one in removed
    ]
    if kept != sorted(kept, key=places.__getitem__):
        found.append(WeighedDifference("", "Order of the analytes", "", "Changed", DifferenceKind.OTHER))
    effects = {"removed": DifferenceKind.REMOVED, "moved": DifferenceKind.LOOSER, "other": DifferenceKind.OTHER}
    names = {former.name: name for name, former in earlier.items()}
    found += [
        WeighedDifference(analyte, what, before, after, effects[kind])
        for analyte, what, before, after, kind in level_changes(old.levels, new.levels, names)
    ]
    return found


def ion_words(ion: Ion) -> str:
    given = {field: getattr(ion, field) for field in ION_WORDS if field not in ("mz", "precursor_mz", "quantifier")}
    details = [
        f"{ION_WORDS[field].label}: {text}" for field, value in given.items() if (text := value_words(field, value))
    ]
    details += ["Quantifier"] * ion.quantifier
    return f"{ion.label} ({'; '.join(details)})" if details else ion.label


def spectrum_words(spectrum: LibrarySpectrum | None) -> str:
    if spectrum is None:
        return ""
    library = f" in {spectrum.library}" if spectrum.library else ""
    return f"{spectrum.name}{library} ({spectrum.origin} library, {len(spectrum.peaks)} peaks)"


def profile_words(profile: Profile | None) -> str:
    return f"{profile.name}, version {profile.version}" if profile else ""


def criteria_words(standard: str, changes: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """The label and value of each changed parameter, by its name."""
    return {
        parameter.name: (parameter.label, _described(parameter, changes[parameter.name]))
        for parameter in get_standard(standard).parameters
        if parameter.name in changes
    }


Change = tuple[str, str, str, DifferenceKind]  # what, before, after and effect


def _effect(looser: bool) -> DifferenceKind:
    return DifferenceKind.LOOSER if looser else DifferenceKind.OTHER


def _described(parameter: Any, value: Any) -> str:
    if parameter.type == "bands":  # a band may leave out what is usual
        value = [{"from": 0, "inclusive": True, "absolute": 0, "relative": 0} | row for row in value]
    return describe(parameter, value)


def _of_method(old: Method, new: Method) -> Iterator[Change]:
    if old.standard != new.standard:
        yield "Standard", get_standard(old.standard).name, get_standard(new.standard).name, DifferenceKind.LOOSER
    if old.profile != new.profile:
        yield "Profile", profile_words(old.profile), profile_words(new.profile), DifferenceKind.OTHER
        yield from _of_criteria("Profile", _profile_changes(old), _profile_changes(new), old, new)
    yield from _of_fields(old.settings, new.settings, SETTINGS_WORDS)


def _of_analyte(old: Analyte, new: Analyte, old_method: Method, new_method: Method) -> Iterator[Change]:
    yield from _of_fields(old, new, _OWN_WORDS)
    yield from _of_limits(old, new)
    yield from _of_ions(old.ions, new.ions)
    if old.library_spectrum != new.library_spectrum:
        before, after = spectrum_words(old.library_spectrum), spectrum_words(new.library_spectrum)
        yield (
            "Library spectrum",
            before,
            after if after != before else f"{after}, with other values",
            DifferenceKind.OTHER,
        )
    yield from _of_criteria("Override", old.overrides, new.overrides, old_method, new_method)


def _of_limits(old: Analyte, new: Analyte) -> Iterator[Change]:
    """The limits in force are compared, so emptying a strict one loosens, and so may another preset."""
    if all(getattr(old, field) == getattr(new, field) for field in _LIMIT_FIELDS):
        return
    before, after = limits_of(old), limits_of(new)
    if old.acceptance != new.acceptance:
        presets = (value_words("acceptance", analyte.acceptance) for analyte in (old, new))
        yield ANALYTE_WORDS["acceptance"].label, next(presets), next(presets), DifferenceKind.OTHER
    for field in RunLimits.__struct_fields__:
        was, now = getattr(before, field), getattr(after, field)
        if was != now or getattr(old, field) != getattr(new, field):
            effect = _effect(was != now and may_loosen(field, was, now))
            yield ANALYTE_WORDS[field].label, _limit_words(old, field, was), _limit_words(new, field, now), effect


def _limit_words(analyte: Analyte, field: str, in_force: float) -> str:
    return value_words(field, getattr(analyte, field)) or f"{in_force:.4g}, the preset's"


def _profile_changes(method: Method) -> dict[str, Any]:
    return method.profile.changes if method.profile else {}


def _of_fields(old: Record, new: Record, words: Mapping[str, Words]) -> Iterator[Change]:
    for field, (label, _, unset) in words.items():
        before, after = getattr(old, field), getattr(new, field)
        if before != after:
            effect = _effect(may_loosen(field, before, after))
            yield label, value_words(field, before) or unset, value_words(field, after) or unset, effect


def _of_criteria(
    kind: str, old: Mapping[str, Any], new: Mapping[str, Any], old_method: Method, new_method: Method
) -> Iterator[Change]:
    if old == new:
        return
    before, after = criteria_words(old_method.standard, old), criteria_words(new_method.standard, new)
    # The limits in force are compared, so dropping a strict override loosens. Another standard has other limits.
    in_force = {**_profile_changes(old_method), **old} if old_method.standard == new_method.standard else {}
    looser = loosened(new_method.standard, in_force, {**_profile_changes(new_method), **new})
    for name, (label, _) in (before | after).items():
        if old.get(name) != new.get(name):
            yield (
                f"{kind}: {label}",
                before.get(name, ("", ""))[1],
                after.get(name, ("", ""))[1],
                _effect(name in looser),
            )


def _of_ions(old: list[Ion], new: list[Ion]) -> Iterator[Change]:
    left = dict(enumerate(old))
    places = []
    for ion in new:
        alike = [place for place, other in left.items() if (other.precursor_mz, other.mz) == (ion.precursor_mz, ion.mz)]
        if alike:
            places.append(min(alike, key=lambda place: old[place].polarity != ion.polarity))
            for label, before, after, effect in _of_fields(left.pop(places[-1]), ion, ION_WORDS):
                yield f"Ion {ion.label}: {label}", before, after, effect
        else:
            yield "Ion added", "", ion_words(ion), DifferenceKind.OTHER
    yield from (("Ion removed", ion_words(ion), "", DifferenceKind.REMOVED) for ion in left.values())
    if places != sorted(places):
        before, after = (", ".join(ion.label for ion in ions) for ions in (old, new))
        yield "Order of the ions", before, after, DifferenceKind.OTHER


def earlier_selves(old: list[Analyte], new: list[Analyte]) -> dict[str, Analyte]:
    """By the new name. An analyte that changed its name is known by its ions and time."""
    left = {analyte.name: analyte for analyte in old}
    earlier = {analyte.name: left.pop(analyte.name) for analyte in new if analyte.name in left}
    unnamed = {(analyte.rt_min, *analyte.ions): analyte for analyte in left.values()}
    for analyte in new:
        if analyte.name not in earlier and (former := unnamed.pop((analyte.rt_min, *analyte.ions), None)):
            earlier[analyte.name] = former
    return earlier


def _summary(analyte: Analyte) -> str:
    time = f"{value_words('rt_min', analyte.rt_min)} min; " if analyte.rt_min else ""
    bare = Analyte("", [])
    given = (field for field in QUANTITY_FIELDS if getattr(analyte, field) != getattr(bare, field))
    quantities = "".join(f"; {ANALYTE_WORDS[f].label}: {value_words(f, getattr(analyte, f))}" for f in given)
    return time + ", ".join(ion.label for ion in analyte.ions) + quantities
