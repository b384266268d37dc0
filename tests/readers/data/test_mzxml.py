import gzip

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.readers.data import summarize
from tests.support.data_files.mzxml import document, peaks, scan
from tests.support.data_files.reading import analyte, read, refusal, saved, traces

POINTS = {100.5: 1.0, 200.25: 2.0}


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("precision", [32, 64])
def test_pairs_and_separate_arrays(tmp_path, precision, packed):
    how = {"precision": precision, "packed": packed}
    pairs = peaks(list(POINTS.items()), **how)
    apart = peaks([1, 2], content="intensity", **how) + peaks(list(POINTS), content="m/z", **how)
    text = document(scan(1, "PT1S", POINTS, arrays=pairs), scan(2, "PT2S", POINTS, arrays=apart))
    assert [row[1:] for row in read(tmp_path, text)] == [([100.5, 200.25], [1, 2])] * 2


@pytest.mark.parametrize("duration", ["PT90S", "PT1.5M", "PT1M30S", "PT0.025H", "P0Y0M0DT0H1M30.0S", "PT9e1S"])
def test_durations(tmp_path, duration):
    assert read(tmp_path, document(scan(1, duration, POINTS)))[0][0].rt_min == pytest.approx(1.5)


def test_a_bare_number_is_no_time(tmp_path):
    assert "scan 7: The retention time '90' is not a duration" in refusal(tmp_path, document(scan(7, "90", POINTS)))


def test_nested_product_scans(tmp_path):
    selected = '<precursorMz windowWideness="2">200.25</precursorMz>'
    inner = scan(2, "PT2S", {50: 9}, precursor=selected, polarity="-", collisionEnergy=30)
    (survey, mz, _), (product, product_mz, _) = read(tmp_path, document(scan(1, "PT1S", POINTS, nested=inner)))
    assert (survey.event.acquisition, survey.event.fixed_mz, mz) == ("full_scan", None, list(POINTS))
    event = product.event
    assert (event.isolation, event.polarity, event.collision_energy, product_mz) == (
        (199.25, 201.25),
        "negative",
        30,
        [50],
    )


def test_an_empty_scan_written_as_a_pair_of_zeros(tmp_path):
    assert read(tmp_path, document(scan(1, "PT1S", {}, arrays=peaks([0, 0]))))[0][1:] == ([], [])


def test_gzip_and_the_header(tmp_path):
    summary = summarize(saved(tmp_path, gzip.compress(document(scan(1, "PT1S", POINTS)).encode())))
    assert (summary.format, summary.instrument, summary.ionization, summary.points) == ("mzXML", "Simulated", "apci", 2)


def test_srm_scans_that_lost_their_precursors_get_advice(tmp_path):
    text = document(*(scan(n, f"PT{295 + n}S", POINTS, scanType="MRM") for n in range(1, 9)))
    with pytest.raises(InputError, match=r"lost their precursor masses.*msconvert"):
        traces(tmp_path, text, analyte(Ion(100.5, 300)))
