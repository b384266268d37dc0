import os
import re
from dataclasses import fields

import pytest

from confirm_app.readers.limits import Limits, variable
from tests.support.processes import ROOT

KEYS = "from django.conf import settings as s; result = [s.SECRET_KEY, s.AUDIT_KEY.decode(), s.DEBUG]"


def test_keys_are_made_once_and_differ_between_sites(new_site):
    site = new_site()
    secret_key, audit_key, debug = first = site.python(KEYS)
    assert site.python(KEYS) == first
    assert len({secret_key, audit_key, *new_site().python(KEYS)[:2]}) == 4
    assert debug is False
    assert os.name == "nt" or (site.data / "audit.key").stat().st_mode & 0o077 == 0


def test_behind_tls_the_deployment_check_is_clean(new_site):
    site = new_site(MSCONFIRM_SITE_URL="https://msconfirm.example")
    assert "no issues" in site.manage("check", "--deploy", "--fail-level", "WARNING").stdout


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://me:s3cret@127.0.0.1/lab"),
        ("REDIS_URL", "127.0.0.1"),
        ("MSCONFIRM_AUDIT_KEY", "s3cret"),
        ("MSCONFIRM_SITE_URL", "msconfirm.example"),
        ("MSCONFIRM_TIME_ZONE", "Paris"),
        ("MSCONFIRM_WORKER_JOBS", "0"),
        ("MSCONFIRM_MAX_FILE_BYTES", "4 GB"),
        ("MSCONFIRM_S3_BUCKET", "files"),
    ],
)
def test_a_wrong_setting_is_named_without_a_traceback(new_site, name, value):
    done = new_site(**{name: value}).manage("check", check=False)
    assert done.returncode == 2
    assert name in done.stderr
    assert "Traceback" not in done.stderr
    assert "s3cret" not in done.stderr


def test_the_policy_allows_no_inline_or_outside_script(db, client):
    policy = dict(
        part.strip().split(" ", 1) for part in client.get("/accounts/login/")["Content-Security-Policy"].split(";")
    )
    assert policy["script-src"] == policy["default-src"] == "'self'"


def test_the_manual_lists_every_setting():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "labsite" / "settings").glob("*.py"))
    used = {*re.findall(r'"(MSCONFIRM_\w+|\w+_URL)"', source), *(variable(field.name) for field in fields(Limits))}
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("operation.md", "data-files.md"))
    rows = [line for line in manual.splitlines() if line.startswith("| `")]
    assert used - set(re.findall(r"`(\w+)`", "".join(rows))) == set()
