import subprocess
import sys

import pytest

from confirm_app.api import throttling
from tests.support.api import Api, fields_at_fault
from tests.support.processes import ROOT

MINUTE = 30_000_000
ANOTHER_PROCESS = """
import sys, django
django.setup()
from confirm_app.api.throttling import _count
print(*(_count(sys.argv[1], int(sys.argv[2])) for _ in range(50)))
"""


@pytest.fixture(autouse=True)
def _quarter_past(monkeypatch):
    monkeypatch.setattr(throttling, "time", lambda: MINUTE * 60 + 15)


def test_each_token_has_its_minute(api, settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = 3
    assert [api.get("batches/").status_code for _ in range(3)] == [200] * 3
    refused = api.get("methods/")
    assert fields_at_fault(refused, 429) == [] and refused["Retry-After"] == "45"
    assert Api().get("batches/").status_code == 200
    monkeypatch.setattr(throttling, "time", lambda: MINUTE * 60 + 15 + 45)
    assert api.get("batches/").status_code == 200


def test_processes_share_the_count(api, settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = 101
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "labsite.settings")
    command = [sys.executable, "-c", ANOTHER_PROCESS, api.token.digest, str(MINUTE)]
    processes = [subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) for _ in range(2)]
    counts = [int(count) for process in processes for count in process.communicate()[0].split()]
    assert sorted(counts) == list(range(1, 101))
    assert [api.get("batches/").status_code for _ in range(2)] == [200, 429]


def test_results_stay_readable_when_nothing_can_be_counted(api, settings, tmp_path, caplog):
    settings.API_COUNTS_FILE = tmp_path / "missing" / "counts"
    assert api.get("results/").status_code == 200 and "cannot be counted" in caplog.text
