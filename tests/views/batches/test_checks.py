import shutil

import pytest

from confirm_app.queries.batch_checks import batch_checks
from confirm_app.simulation import write_batch
from tests.support.batch_pages import text, texts
from tests.support.batches import batch_from, corrected, processed, result_of


@pytest.fixture
def checks_of(analyst, tmp_path):
    """Judges the given files in the given roles. The sample holds the first analyte and lacks the second."""
    write_batch(tmp_path / "all", samples=1, analytes=2, cases=("present", "absent"))
    folder = tmp_path / "chosen"
    folder.mkdir()
    shutil.copy(tmp_path / "all" / "method.csv", folder)

    def judge(*rows):
        lines = ["order,file,name,role"]
        for order, (file, role) in enumerate(rows, 1):
            shutil.copy(tmp_path / "all" / f"{file}.mzML", folder / f"{order}.mzML")
            lines.append(f"{order},{order}.mzML,Vial {order},{role}")
        (folder / "sequence.csv").write_text("\n".join(lines))
        batch = batch_from(analyst, folder)
        return {check.topic: check[1:] for check in batch_checks(batch, list(batch.injections.all()))}

    return judge


def test_the_demos_only_concern_is_its_contaminated_blank(client, demo):
    first, *others = texts(client.get(demo.path), "//ul[@class='checks']/li")
    assert first == "!Warning Blanks. Detected: Furosemide in Reagent blank 2."
    assert len(others) == 5 and not any("Warning" in line for line in others)


def test_an_analyte_that_no_reference_holds(checks_of):
    checks = checks_of(("blank_1", "blank"), ("sample_001", "reference"))
    assert checks["References"] == ("warning", "No reference has a peak for Simulated 002.")


def test_references_may_share_the_analytes_among_them(checks_of):
    assert checks_of(("sample_001", "reference"), ("reference", "reference"))["References"][0] == "pass"


def test_a_positive_control_that_lacks_an_analyte(checks_of):
    checks = checks_of(("reference", "reference"), ("sample_001", "positive_control"))
    assert checks["Controls"] == ("warning", "Not identified in a positive control: Simulated 002.")
    assert checks["Blanks"][0] == "not_evaluated"


def test_a_reference_straight_after_a_sample(checks_of):
    blanks = ("negative_control", "negative_control"), ("blank_1", "blank")
    checks = checks_of(*blanks, ("sample_001", "sample"), ("reference", "reference"))
    assert checks["Order"] == ("warning", "There is no blank just before Vial 4.")


def test_a_sample_that_is_a_copy_of_the_reference(checks_of):
    status, message = checks_of(("reference", "sample"), ("reference", "reference"))["Files"]
    assert status == "warning" and "1.mzML, 2.mzML" in message


def test_the_checks_follow_a_correction(client, analyst, demo):
    corrected(analyst, result_of(demo, "Reference mix", "Ostarine"), no_peak=True)
    assert "No reference has a peak for Ostarine." in text(client.get(demo.path))


def test_the_reference_material_can_be_recorded_later(client, demo):
    assert "Record it" in text(client.get(demo.path))
    record = {"material_kind": "reference_material", "material_source": "Maker", "material_lot": "L-7"}
    client.post(f"{demo.path}details/", {"name": demo.name, **record})
    assert "Reference material from Maker, lot L-7." in text(client.get(processed(demo).path))
