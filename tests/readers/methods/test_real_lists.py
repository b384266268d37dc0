import csv

import pytest

from confirm_app.readers.methods import read_analytes
from tests.support.shared import shared_path


@pytest.mark.parametrize(
    ("file", "first_row", "precursor", "product", "first_time_and_window"),
    [
        ("agilent_dmrm.tsv", 2, 2, 4, (42.35, 2.5)),
        ("agilent_dmrm_reduced.csv", 1, 1, 2, (6.12, 0.5)),
        ("sciex_mrm_headerless.csv", 0, 0, 1, (None, 0.5)),
        ("skyline_small_molecule.csv", 1, 4, 9, (None, 0.5)),
        ("thermo_tsq_legacy.csv", 1, 0, 1, (23.61, 5)),
    ],
)
def test_every_transition_is_kept(file, first_row, precursor, product, first_time_and_window):
    path = shared_path("data/lists") / file
    rows = list(csv.reader(path.read_text().splitlines(), delimiter="\t" if file.endswith("tsv") else ","))[first_row:]
    analytes = read_analytes(path, answers={"time_column": "dwell"})
    transitions = {(ion.precursor_mz, ion.mz) for analyte in analytes for ion in analyte.ions}
    assert transitions == {(float(row[precursor]), float(row[product])) for row in rows}
    assert (analytes[0].rt_min, analytes[0].rt_window_min) == first_time_and_window
