from datetime import UTC, datetime
from importlib import metadata

import pytest
from django.core.management import call_command

from confirm_app import __version__
from confirm_app.operations.selfcheck import calculations, report
from confirm_app.operations.selfcheck.examples import EXAMPLES


@pytest.mark.slow
def test_the_installation_passes_and_its_records_are_untouched(new_site):
    site = new_site(MSCONFIRM_LAB_NAME="Water & Soil")
    year = datetime.now(UTC).year
    site.manage("selfcheck")
    (path,) = site.data.glob("selfcheck/*.html")
    text = path.read_text("utf-8")
    for part in ("Passed: all", __version__, metadata.version("numpy"), "Water &amp; Soil", f"<dd>{year}-"):
        assert part in text
    assert "Simulated SRM batch" in text and "Simulated quantitative batch" in text
    assert {path.name for path in site.data.iterdir()} == {"audit.key", "secret.key", "signing.key", "selfcheck", "tmp"}


@pytest.mark.parametrize(
    "wrong", [{"verdict": "indicated"}, {"windows": [(50, 71)]}, {"points": 9}, {"failed": "mass"}]
)
def test_another_value_than_expected_fails_the_report(monkeypatch, tmp_path, wrong):
    monkeypatch.setattr(calculations, "EXAMPLES", [EXAMPLES[0]._replace(**wrong), EXAMPLES[1]])
    monkeypatch.setattr(report, "PARTS", {"Worked examples": calculations.worked_examples})
    with pytest.raises(SystemExit, match="1"):
        call_command("selfcheck", "--output", tmp_path / "report.html")
    assert "FAILED: 1 of 2" in (tmp_path / "report.html").read_text("utf-8")


def test_the_report_names_the_library_that_packs_results():
    assert metadata.version("zstandard") in report.render([])


def test_a_part_that_breaks_is_a_finding(monkeypatch):
    monkeypatch.setattr(report, "PARTS", {"Broken": lambda folder: 1 / 0})
    (finding,) = report.run_checks(print)
    assert (finding.passed, "ZeroDivisionError" in finding.obtained) == (False, True)
