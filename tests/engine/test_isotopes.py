"""Theoretical isotope patterns, against a calculation by hand and against other programs."""

import pytest
from molmass import Formula

from confirm_app.engine.isotopes import ion_formula, isotope_pattern, patterned_ions
from confirm_app.engine.method import Analyte, Ion


def test_two_chlorines_by_hand():
    """Chlorine is 75.76 % mass 35 and 24.24 % mass 37, which is 1.99705 heavier."""
    ratio = 24.24 / 75.76
    found = [(peak.step, peak.added, peak.percent) for peak in isotope_pattern("Cl2")]
    expected = [(0, 0, 100), (2, 1.99705, 200 * ratio), (4, 3.9941, 100 * ratio**2)]
    assert found == [pytest.approx(row, abs=1e-4) for row in expected]


# Percent by nominal mass, from the fine isotope patterns of pyOpenMS 3.6.0. Its table of abundances is an older one.
OPENMS = {
    "C12H19Cl2N2O": {0: 100.0, 1: 13.97, 2: 65.1, 3: 9.01, 4: 10.95},
    "C8H11N4O2": {0: 100.0, 1: 10.33},
    "C12H5Br5O": {
        0: 100.0,
        2: 487.38,
        3: 63.65,
        4: 951.11,
        5: 123.99,
        6: 929.91,
        7: 120.88,
        8: 456.87,
        9: 59.05,
        10: 91.56,
    },
    "C20H25N3O5S3": {0: 100.0, 1: 25.62, 2: 17.74, 3: 3.88},
    "C62H112N11O12": {0: 100.0, 1: 72.87, 2: 28.64, 3: 7.98},
    "C19H26BN4O4": {-1: 23.53, 0: 100.0, 1: 22.05, 2: 3.15},
}


@pytest.mark.parametrize(("formula", "percents"), OPENMS.items())
def test_against_openms(formula, percents):
    ours = {peak.step: peak.percent for peak in isotope_pattern(formula)}
    assert {step: ours[step] for step in percents} == pytest.approx(percents, rel=0.025)


@pytest.mark.parametrize("formula", [*OPENMS, "C24H54OSn2"])
def test_mean_masses_against_molmass(formula):
    theirs = Formula(formula)
    spectrum = theirs.spectrum()
    for peak in isotope_pattern(formula):
        assert theirs.monoisotopic_mass + peak.added == pytest.approx(
            spectrum[theirs.nominal_mass + peak.step].mass, abs=2e-5
        )


def test_the_range_of_a_nominal_mass_holds_its_resolved_isotopologues():
    """Sulfur-34 adds 1.99580 and two carbon-13 add 2.00671. An Orbitrap shows them apart."""
    [peak] = [peak for peak in isotope_pattern("C20H25N3S") if peak.step == 2]
    assert (peak.lightest, peak.heaviest) == pytest.approx((1.99580, 2.00671), abs=2e-5)


@pytest.mark.parametrize(
    ("formula", "adduct", "atoms"),
    [
        ("C6H6O", "[M+Cl]-", "C6H6OCl"),
        ("C6H6O", "[2M-H2O+H]+", "C12H11O"),
        ("C6HD5O", "[M-H]-", "C6[2H]5O"),
        ("C6Cl6", "[M-H]-", None),
    ],
)
def test_the_adduct_brings_its_atoms(formula, adduct, atoms):
    assert ion_formula(formula, adduct) == atoms


def test_a_labelled_atom_has_no_isotopes():
    assert isotope_pattern("[13C]6H6")[1:] == []


def test_which_ions_have_a_pattern():
    def positions(*ions):
        return [ion.position for ion in patterned_ions(Analyte("Caffeine", list(ions), formula="C8H10N4O2"), "esi")]

    fragment, whole, heavy = (Ion(mz, tolerance_ppm=5) for mz in (138.0662, 195.0877, 196.0910))
    assert positions(fragment, whole, heavy) == [1]
    assert positions(Ion(195.1), Ion(138.1)) == []
    assert positions(Ion(138.0662, 195.1, tolerance_ppm=5), Ion(110.0713, 195.1, tolerance_ppm=5)) == [0]
