"""What an approver must see first."""

import pytest
from msgspec.structs import replace

from confirm_app.engine.differences import DifferenceKind, differences, weighed_differences
from confirm_app.engine.method import Analyte, Ion, Method, Profile, Settings

IONS = [Ion(100, 300), Ion(120, 300, tolerance_ppm=5), Ion(140, 300)]


def method(standard="wada-td2023idcr", profile=None, settings=None, **analyte):
    analytes = [replace(Analyte("A", IONS, 2.0), **analyte)]
    return Method(standard, analytes, Settings(**settings or {}), profile and Profile("Own", len(profile), profile))


def test_removed_ions_come_first_then_looser_limits_then_the_rest():
    old, new = method(), method(settings={"smoothing_points": 5}, rt_min=2.1, ions=IONS[:2], overrides={"min_snr": 2})
    weighed = weighed_differences(old, new)
    assert [one.effect for one in weighed] == [
        DifferenceKind.REMOVED,
        DifferenceKind.LOOSER,
        DifferenceKind.OTHER,
        DifferenceKind.OTHER,
    ]
    assert (weighed[0].before, weighed[1].after) == ("300 > 140", "2")
    assert sorted(one[:4] for one in weighed) == sorted(differences(old, new))


@pytest.mark.parametrize(
    ("strict", "loose"),
    [
        ({"overrides": {"min_snr": 10}}, {"overrides": {"min_snr": 5}}),  # both are stricter than the standard
        ({"overrides": {"min_snr": 10}}, {}),
        ({"profile": {"min_snr": 10}}, {}),
        ({"profile": {"min_snr": 10}}, {"profile": {"min_snr": 10}, "overrides": {"min_snr": 5}}),
        ({}, {"profile": {"rt_percent": 2}}),
        ({"overrides": {"ratio_bands": [{"relative": 10}]}}, {"overrides": {"ratio_bands": [{"relative": 15}]}}),
        ({}, {"rt_window_min": 1.0}),
        ({}, {"ions": [IONS[0], replace(IONS[1], tolerance_ppm=10), IONS[2]]}),
        ({}, {"ions": [IONS[0], replace(IONS[1], tolerance_ppm=None), IONS[2]]}),
        ({}, {"wide_isolation_required": True}),
        ({"reporting_limit": 100.0}, {}),
        ({}, {"settings": {"blank_limit_percent": 50}}),
        ({}, {"settings": {"noise": "rms"}}),
        ({"settings": {"approvers": 2}}, {}),
        ({"settings": {"open_positives_singly": True}}, {}),
        ({}, {"qc_percent": 25.0}),
        ({"qc_percent": 10.0}, {}),
        ({"qc_percent": 10.0}, {"acceptance": "default", "qc_percent": 15.0}),
        ({}, {"fewest_levels": 2}),
        ({}, {"standard_low_percent": 30.0}),
        ({"lloq": 10.0}, {"lloq": 5.0}),
        ({"uloq": 10.0}, {"uloq": 50.0}),
        ({"settings": {"cutoff_rule": "above"}}, {}),
        ({}, {"settings": {"qc_bracketing": True}}),
    ],
)
def test_a_change_is_looser_in_one_direction_only(strict, loose):
    assert weighed_differences(method(**strict), method(**loose))[0].effect == DifferenceKind.LOOSER
    assert {one.effect for one in weighed_differences(method(**loose), method(**strict))} == {DifferenceKind.OTHER}


def test_another_preset_is_told_by_the_limits_that_it_moves():
    found = weighed_differences(method(acceptance="ich_m10"), method())
    assert [one.what for one in found if one.effect == DifferenceKind.LOOSER] == [
        "Calibrators (± %)",
        "Levels in use (at least)",
        "QCs (± %)",
    ]
    assert (found[0].before, found[0].after) == ("15, the preset's", "20, the preset's")


def test_a_cutoff_moves_findings_in_either_direction():
    for before, after in ((10.0, 20.0), (20.0, 10.0), (10.0, None)):
        assert weighed_differences(method(cutoff=before), method(cutoff=after))[0].effect == DifferenceKind.LOOSER


def test_another_standard_may_be_looser():
    (one, *_) = weighed_differences(method(overrides={"rt_percent": 0.5}), method("iso-21253-1"))
    assert (one.what, one.effect) == ("Standard", DifferenceKind.LOOSER)
