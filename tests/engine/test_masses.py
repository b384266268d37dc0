"""Expected masses are sums of atomic masses: H 1.00782503, N 14.00307401, O 15.99491462, Na 22.98976928."""

import pytest

from confirm_app.engine import masses
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Analyte, Ion

CAFFEINE, MASS = "C8H10N4O2", 194.08037558


def theoretical(ion, ionization="esi", formula=CAFFEINE):
    return masses.theoretical_mz(Analyte("A", [ion], formula=formula), ion, ionization)


@pytest.mark.parametrize(
    ("adduct", "mz"),
    [
        ("[M+H]+", 195.087652),
        ("M+H", 195.087652),
        ("[M]+", 194.079827),
        ("[M]+•", 194.079827),
        ("[M-H]-", 193.073099),
        ("[M+Na]+", 217.069596),
        ("[M+NH4]+", 212.114201),
        ("[M+2H]2+", 98.047464),
        ("[M+2H]++", 98.047464),
        ("[M+2H]", 98.047464),
        ("[2M+H]+", 389.168028),
        ("[M+H-H2O]+", 177.077087),
        ("[M+FA-H]-", 239.078578),
    ],
)
def test_adducts_mind_the_electron(adduct, mz):
    assert masses.adduct_mz(MASS, adduct) == pytest.approx(mz, abs=2e-6)


@pytest.mark.parametrize(
    ("ion", "ionization", "mz"),
    [
        (Ion(195.088, tolerance_ppm=5), "esi", 195.087652),
        (Ion(195.09, tolerance_ppm=5), "esi", 195.087652),
        (Ion(194), "ei", 194.079827),
        (Ion(193.073, polarity="negative", tolerance_ppm=5), "esi", 193.073099),
        (Ion(98.047, charge=2, tolerance_ppm=5), "esi", 98.047464),
        (Ion(196.091, tolerance_ppm=5), "esi", 196.091007),
        (Ion(138.066, 195.088, formula="C6H8N3O"), "esi", 138.066188),
        (Ion(138.066, 195.088, formula="C6H7N3O", adduct="[M+H]+"), "esi", 138.066188),
    ],
)
def test_theoretical_mz(ion, ionization, mz):
    assert theoretical(ion, ionization) == pytest.approx(mz, abs=2e-6)


def test_a_fragment_without_a_formula_has_no_theoretical_mz():
    assert theoretical(Ion(138.066)) is None
    assert theoretical(Ion(195.137, tolerance_ppm=5)) is None
    assert theoretical(Ion(138.066, 195.088, adduct="[M+H]+")) is None
    assert theoretical(Ion(195.088), formula=None) is None


def test_molecular_weight():
    assert masses.molecular_weight(Analyte("A", [], formula=CAFFEINE)) == pytest.approx(194.19, abs=0.01)
    assert masses.molecular_weight(Analyte("A", [], formula=CAFFEINE, molecular_weight=194)) == 194
    assert masses.molecular_weight(Analyte("A", [])) is None


def test_labels_and_charges_in_a_formula():
    assert masses.monoisotopic_mass("CD3OH") == pytest.approx(35.045045, abs=2e-6)
    assert masses.monoisotopic_mass("[13C]H4") == pytest.approx(17.034655, abs=2e-6)
    assert masses.monoisotopic_mass("[C7H7]+") == pytest.approx(91.054775, abs=2e-6)


def test_kinds_are_declared_or_recognized():
    mzs = (216.1010, 218.0981, 238.0830, 174.0541, 175.0575)
    atrazine = Analyte("A", [*(Ion(mz, tolerance_ppm=5) for mz in mzs), Ion(300, kind="adduct")], formula="C8H14ClN5")
    assert masses.ion_kinds(atrazine, "esi") == ["molecular", "isotope", "adduct", None, "isotope", "adduct"]
    assert masses.ion_kinds(Analyte("A", [Ion(94), Ion(95), Ion(66)], formula="C6H6O"), "ei") == [
        "molecular",
        None,
        None,
    ]
    assert masses.ion_kinds(Analyte("A", [Ion(94), Ion(66)], molecular_weight=94.11), "ei") == ["molecular", None]


@pytest.mark.parametrize("formula", ["Xx2", "c8h10", "C8H10(", "AGE", " ", "C" * 500])
def test_a_bad_formula_is_an_input_error(formula):
    with pytest.raises(InputError, match="not a chemical formula"):
        masses.monoisotopic_mass(formula)


@pytest.mark.parametrize("adduct", ["H+", "[M+Qq]+", "[M]", "[M+H]0+"])
def test_a_bad_adduct_is_an_input_error(adduct):
    with pytest.raises(InputError):
        masses.adduct_mz(MASS, adduct)


def test_an_average_weight_does_not_make_the_carbon_13_peak_the_molecular_ion():
    diazepam = Analyte("A", [Ion(284), Ion(285)], molecular_weight=284.74)
    assert masses.ion_kinds(diazepam, "ei") == ["molecular", None]


ACETATE, FORMATE = 59.013853, 44.998203  # with the electron


@pytest.mark.parametrize(
    ("adduct", "added"),
    [
        *((f"[M+{acid}-H]-", ACETATE) for acid in ("AcOH", "HOAc", "HAc", "Hac", "Ac", "CH3COOH")),
        *((f"[M+{anion}]", ACETATE) for anion in ("OAc", "AcO", "Ac", "CH3CO2", "C2H3O2")),
        ("[M+NaOAc-H]-", ACETATE + 22.989769 - 1.007825),
        ("[M+HCO2]", FORMATE),
        ("[M–H]⁻", -1.007276),
        ("[M+PrOH+H]+", 60.057515 + 1.007276),
        ("[M3H2+H]", 3 * 1.006277 + 1.007276),
        ("[M3D+H]1+", 3 * 1.006277 + 1.007276),
        ("[M6C132N15-H]", 6 * 1.003355 + 2 * 0.997035 - 1.007276),
        ("[M2C'+H]", 2 * 1.003355 + 1.007276),
        ("[MS34+H]", 1.995796 + 1.007276),
        ("[M(-1.5)+H]", -1.5 + 1.007276),
    ],
)
def test_shorthands_and_labels_in_an_adduct(adduct, added):
    assert masses.adduct_mz(MASS, adduct) == pytest.approx(MASS + added, abs=5e-6)


@pytest.mark.parametrize(
    "formula",
    ["C15 13C2H21NO4", "C15 13C2 H21 N O4", "C₁₅¹³C₂H₂₁NO₄", "C15 [13]C2 H21 N O4", "C15^13C2H21NO4", "C15C'2H21NO4"],
)
def test_a_label_is_no_count(formula):
    assert masses.monoisotopic_mass(formula) == pytest.approx(303.147058 + 2 * 1.003355, abs=2e-6)
