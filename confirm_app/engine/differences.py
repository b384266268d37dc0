"""How one version of a method differs from another."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from confirm_app.engine.judging import describe
from confirm_app.engine.method import Analyte, Ion, LibrarySpectrum, Method, Profile, Record
from confirm_app.engine.method_words import ANALYTE_WORDS, ION_WORDS, SETTINGS_WORDS, Words, value_words
from confirm_app.engine.standards import get_standard


class Difference(NamedTuple):
    analyte: str  # empty: the whole method
    what: str
    before: str
    after: str


def differences(old: Method, new: Method) -> list[Difference]:
    """Empty only if the two are equal."""
    found = [Difference("", *change) for change in _of_method(old, new)]
    earlier = _earlier_selves(old.analytes, new.analytes)
    for analyte in new.analytes:
        if former := earlier.get(analyte.name):
            changes = _of_analyte(former, analyte, (old.standard, new.standard))
            found += [Difference(analyte.name, *change) for change in changes]
        else:
            found.append(Difference(analyte.name, "Analyte added", "", _summary(analyte)))
    kept = [former.name for analyte in new.analytes if (former := earlier.get(analyte.name))]
    places = {analyte.name: place for place, analyte in enumerate(old.analytes)}
    gone = places.keys() - kept
    found += [Difference(one.name, "Analyte removed", _summary(one), "") for one in old.analytes if one.name in gone]
    if kept != sorted(kept, key=places.__getitem__):
        found.append(Difference("", "Order of the analytes", "", "Changed"))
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


Change = tuple[str, str, str]  # what, before, after


def _described(parameter: Any, value: Any) -> str:
    if parameter.type == "bands":  # a band may leave out what is usual
        value = [{"from": 0, "inclusive": True, "absolute": 0, "relative": 0} | row for row in value]
    return describe(parameter, value)


def _of_method(old: Method, new: Method) -> Iterator[Change]:
    if old.standard != new.standard:
        yield "Standard", get_standard(old.standard).name, get_standard(new.standard).name
    if old.profile != new.profile:
        yield "Profile", profile_words(old.profile), profile_words(new.profile)
        before, after = (method.profile.changes if method.profile else {} for method in (old, new))
        yield from _of_criteria("Profile", before, after, (old.standard, new.standard))
    yield from _of_fields(old.settings, new.settings, SETTINGS_WORDS)


def _of_analyte(old: Analyte, new: Analyte, standards: tuple[str, str]) -> Iterator[Change]:
    yield from _of_fields(old, new, ANALYTE_WORDS)
    yield from _of_ions(old.ions, new.ions)
    if old.library_spectrum != new.library_spectrum:
        before, after = spectrum_words(old.library_spectrum), spectrum_words(new.library_spectrum)
        yield "Library spectrum", before, after if after != before else f"{after}, with other values"
    yield from _of_criteria("Override", old.overrides, new.overrides, standards)


def _of_fields(old: Record, new: Record, words: Mapping[str, Words]) -> Iterator[Change]:
    for field, (label, _, unset) in words.items():
        before, after = getattr(old, field), getattr(new, field)
        if before != after:
            yield label, value_words(field, before) or unset, value_words(field, after) or unset


def _of_criteria(
    kind: str, old: Mapping[str, Any], new: Mapping[str, Any], standards: tuple[str, str]
) -> Iterator[Change]:
    before, after = criteria_words(standards[0], old), criteria_words(standards[1], new)
    for name, (label, _) in (before | after).items():
        if old.get(name) != new.get(name):
            yield f"{kind}: {label}", before.get(name, ("", ""))[1], after.get(name, ("", ""))[1]


def _of_ions(old: list[Ion], new: list[Ion]) -> Iterator[Change]:
    left = dict(enumerate(old))
    places = []
    for ion in new:
        alike = [place for place, other in left.items() if (other.precursor_mz, other.mz) == (ion.precursor_mz, ion.mz)]
        if alike:
            places.append(min(alike, key=lambda place: old[place].polarity != ion.polarity))
            for label, before, after in _of_fields(left.pop(places[-1]), ion, ION_WORDS):
                yield f"Ion {ion.label}: {label}", before, after
        else:
            yield "Ion added", "", ion_words(ion)
    yield from (("Ion removed", ion_words(ion), "") for ion in left.values())
    if places != sorted(places):
        yield "Order of the ions", ", ".join(ion.label for ion in old), ", ".join(ion.label for ion in new)


def _earlier_selves(old: list[Analyte], new: list[Analyte]) -> dict[str, Analyte]:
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
    return time + ", ".join(ion.label for ion in analyte.ions)
