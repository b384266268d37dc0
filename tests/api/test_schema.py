import json
import subprocess
import sys

import jsonschema
import pytest
import yaml
from drf_spectacular.validation import validate_schema

from confirm_app.api import examples
from tests.support import lab
from tests.support.processes import PATIENCE_S, ROOT

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance"
# So that replies with real content are held against the schema too, and not only 404s.
FURNISH = """
    from confirm_app.models import Batch
    from tests.support.batches import approved, corrected
    from confirm_app.actions import profiles, signoff
    from tests.support.users import PASSWORD, make_user
    analyst, supervisor, batch = make_user("analyst"), make_user("supervisor"), Batch.objects.get()
    profiles.create_profile(actor=supervisor, name="Strict", standard="aorc-2016", changes={"min_snr": 10})
    corrected(analyst, batch.results.get(pk=1), hold="withheld")
    approved(analyst, supervisor, batch)
    signoff.amend(actor=supervisor, batch=batch, reason="Wrong vial", password=PASSWORD)
    approved(analyst, supervisor, batch)
"""


@pytest.fixture
def schema(client):
    return client.get("/api/v1/schema/").json()


def test_the_committed_schema_is_current(schema, client):
    committed = yaml.safe_load((ROOT / "docs" / "openapi.yaml").read_text("utf-8"))
    assert committed == schema, "Run: python manage.py spectacular --file docs/openapi.yaml"
    assert yaml.safe_load(client.get("/api/v1/schema/?format=yaml").content) == schema


def test_it_is_openapi_and_its_examples_fit_it(schema):
    validate_schema(schema)
    shown = examples.REPLIES | {"PeakTable": examples.PEAK_TABLE, "RegistrationRequest": examples.REGISTRATION}
    for name, example in shown.items():
        jsonschema.validate(example, {"$ref": f"#/components/schemas/{name}", "components": schema["components"]})


TRENDS = """
[[operations]]
include-path = "/api/v1/trends/"
parameters = { method = 1, analyte = "Simulated 001", measure = "area" }
"""


@pytest.mark.slow
def test_schemathesis_finds_no_crash_and_no_reply_outside_the_schema(site, tmp_path):
    api, simulated = site.api(), lab.simulate(tmp_path / "batch", samples=2, analytes=2)
    lab.await_results(api, lab.post_batch(api, simulated, lab.post_method(api, simulated)), simulated)
    site.python(FURNISH)
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.id" = 1\n"path.number" = 1\n' + TRENDS)
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{site.url}/api/v1/schema/"),
        *(f"--header=Authorization: {api.headers['Authorization']}", f"--checks={CHECKS},response_schema_conformance"),
        *("--seed=7", "--max-examples=6", "--phases=examples,fuzzing", "--generation-database=none", "--no-shrink"),
        *("--suppress-health-check=all", f"--request-timeout={PATIENCE_S}", "--report-json-path=report.json"),
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout + done.stderr
    report = json.loads((tmp_path / "report.json").read_text("utf-8"))
    assert report["test_cases"]["generated"] > 100 and report["warnings"]["missing_auth"] == []
    assert report["warnings"]["missing_test_data"] == []
