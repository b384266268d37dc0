import pytest

from confirm_app.readers.worklists import guess_role


@pytest.mark.parametrize(
    ("name", "vendor_type", "role"),
    [
        ("150805_Blank0", "Unknown", "blank"),
        ("SBLK1", "", "blank"),
        ("SolventBlank", "", "blank"),
        ("blank urine", "Blank", "negative_control"),
        ("NegCtrl", "QC", "negative_control"),
        ("negative_control.mzML", "", "negative_control"),
        ("QC_Low_1", "", "positive_control"),
        ("autoQC01", "Unknown", "positive_control"),
        ("x", "QualityControl", "positive_control"),
        ("Std 5", "", "reference"),
        ("Cal 0", "Blank", "blank"),
        ("x", "1:Standard", "reference"),
        ("Blankenship 12", "", "sample"),
        ("calf serum", "", "sample"),
        ("urine_neg", "", "sample"),
        ("urine + internal standard", "", "sample"),
        ("x", "Tune", "sample"),
    ],
)
def test_guess(name, vendor_type, role):
    assert guess_role(name, vendor_type) == role
