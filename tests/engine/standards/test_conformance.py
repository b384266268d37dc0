import json

import pytest

from confirm_app.readers.peak_tables import check_tables
from tests.support.shared import shared_path


def test_the_outside_cases():
    cases = json.loads(shared_path("conformance/cases.json").read_text(encoding="utf-8"))
    assert len(cases) >= 415
    for case in cases:
        name, expected = case.pop("id"), case.pop("expect")
        result = check_tables(case)
        checks = result["checks"]
        assert result["verdict"] == expected["verdict"], name
        assert set(expected.get("failed", ())) <= {check["kind"] for check in checks if check["status"] == "fail"}, name
        windows = {
            check["mz"]: [check.get("low"), check.get("high")] for check in checks if check["kind"] == "ion_ratio"
        }
        for mz, window in expected.get("windows", {}).items():
            assert windows[float(mz)] == pytest.approx(window), name
        if "points" in expected:
            assert result["points"] == expected["points"], name
        if "rti" in expected:
            assert result["rti"] == pytest.approx(expected["rti"], abs=1), name
