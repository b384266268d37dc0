"""The account is read from what earlier releases stored, too."""

import shutil

import pytest

from tests.stored.make import HERE, KEYS

AMEND = """
    from confirm_app.models import Batch, User
    from confirm_app.queries.account.shown import shown_account
    from tests.support import reports

    batch, supervisor = Batch.objects.get(), User.objects.get(username="supervisor")
    reports.reopen(supervisor, batch, reason="After the upgrade")
    shown = shown_account(batch, list(batch.injections.all()))
    result = {
        "told": [[each.title, each.why] for each in (*shown.earlier, *shown.entries)],
        "rows": [row for comparison in shown.comparisons for row in comparison.rows],
        "draft": reports.report_text(supervisor, batch),
    }
"""


@pytest.mark.parametrize("name", ["format-1", "format-2"])
@pytest.mark.slow
def test_what_was_done_under_an_earlier_release_is_told(new_site, name, tmp_path):
    site = new_site(**KEYS)
    shutil.unpack_archive(HERE / name / "site.zip", tmp_path / "backup")
    site.manage("restore", tmp_path / "backup")
    found = site.python(AMEND)
    assert found["told"] == [
        ["Corrected", "Other: To test."],
        ["Reopened for amendment", "A second look."],
        ["Corrected", "Other: To test."],
        ["Reopened for amendment", "After the upgrade"],
    ]
    assert found["rows"] == [] and "Inconclusive (was identified)" in found["draft"]
