import pytest
from msgspec.structs import replace

from confirm_app.engine.differences import Difference, DifferenceKind, differences, weighed_differences
from confirm_app.engine.method import Analyte, Ion, Level, Method, Settings
from tests.views.methods.builders import EVERYTHING, WADA

A = Analyte("A", [Ion(100.0, 300.0), Ion(120.0, 300.0)], 2.0)
B = Analyte("B", [Ion(94.0)], 3.0)


def between(old, new):
    return differences(Method(WADA, old), Method(WADA, new))


def test_equal_versions():
    assert differences(EVERYTHING, EVERYTHING) == []


def test_values_keep_every_digit():
    assert between([A], [replace(A, rt_min=2.0000000000001)]) == [
        Difference("A", "Retention time (min)", "2", "2.0000000000001")
    ]


def test_added_removed_renamed_and_reordered():
    assert between([A], [B]) == [
        Difference("B", "Analyte added", "", "3 min; 94"),
        Difference("A", "Analyte removed", "2 min; 300 > 100, 300 > 120", ""),
    ]
    assert between([A], [replace(A, name="C")]) == [Difference("C", "Name", "A", "C")]
    assert [one.what for one in between([A, B], [B, A])] == ["Order of the analytes"]
    assert [one.what for one in between([A], [replace(A, ions=A.ions[::-1])])] == ["Order of the ions"]


def test_one_ion_in_both_polarities():
    plus, minus = Ion(94.0, polarity="positive"), Ion(94.0, polarity="negative")
    found = between([replace(B, ions=[plus, minus])], [replace(B, ions=[minus])])
    assert found == [Difference("B", "Ion removed", "94 (Polarity: Positive)", "")]


def test_levels_are_compared_amount_by_amount_with_removals_first():
    old = [Level("L1", {"A": 1.0, "B": 2.0}), Level("L2", {"A": 5.0}), Level("L3", {"A": 9.0})]
    new = [Level("L1", {"A": 1.5}), Level("High", {"A": 5.0}), Level("Mix", {"A": None, "B": 3.0})]
    assert weighed_differences(Method(WADA, [A, B], levels=old), Method(WADA, [A, B], levels=new)) == [
        ("B", "Amount in L1", "2", "", DifferenceKind.REMOVED),
        ("", "Level L3 removed", "A: 9", "", DifferenceKind.REMOVED),
        ("A", "Amount in L1", "1", "1.5", DifferenceKind.LOOSER),
        ("", "Level Mix added", "", "A: Present; B: 3", DifferenceKind.LOOSER),
        ("", "Name of a level", "L2", "High", DifferenceKind.OTHER),
    ]


def test_renaming_an_analyte_changes_no_amount():
    old = Method(WADA, [A], levels=[Level("L1", {"A": 1.0})])
    new = Method(WADA, [replace(A, name="C")], levels=[Level("L1", {"C": 1.0})])
    assert differences(old, new) == [Difference("C", "Name", "A", "C")]


def _with_one_field_changed():
    target, standard = EVERYTHING.analytes
    other = replace(standard, is_internal_standard=True, marker_index=1.0)
    for field in Settings.__struct_fields__:
        yield replace(EVERYTHING, settings=replace(EVERYTHING.settings, **{field: getattr(Settings(), field)}))
    for field in Analyte.__struct_fields__:
        value = "Other" if field == "name" else getattr(other, field)
        yield replace(EVERYTHING, analytes=[replace(target, **{field: value}), standard])
    for field in Ion.__struct_fields__:
        ions = [replace(target.ions[0], **{field: getattr(Ion(50.0), field)}), target.ions[1]]
        yield replace(EVERYTHING, analytes=[replace(target, ions=ions), standard])
    spectrum = replace(target.library_spectrum, peaks=[(165.07, 41.0), (201.09, 100.0)])
    yield replace(EVERYTHING, analytes=[replace(target, library_spectrum=spectrum), standard])
    yield replace(EVERYTHING, levels=EVERYTHING.levels[::-1])
    yield replace(EVERYTHING, levels=[])
    yield replace(EVERYTHING, profile=None)
    yield replace(EVERYTHING, profile=replace(EVERYTHING.profile, changes={"rt_percent": 0.6}))
    yield replace(EVERYTHING, standard="eu-2021-808")


@pytest.mark.parametrize("changed", list(_with_one_field_changed()))
def test_no_field_changes_unseen(changed):
    for found in (differences(EVERYTHING, changed), differences(changed, EVERYTHING)):
        assert any(one.before != one.after for one in found)
