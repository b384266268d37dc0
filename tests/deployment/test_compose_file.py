import re
import subprocess
import sys

from tests.support import compose
from tests.support.processes import ROOT

SERVICES = compose.services()


def test_it_follows_the_compose_specification():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", compose.FILE]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_only_the_web_server_is_exposed_and_by_default_only_to_this_machine():
    assert {name: service["ports"] for name, service in SERVICES.items() if "ports" in service} == {
        "web": ["${MSCONFIRM_LISTEN:-127.0.0.1:8000}:8000"]
    }


def test_no_secret_has_a_default():
    assert set(re.findall(r"\$\{\w*(?:PASSWORD|KEY)(..)", compose.FILE.read_text("utf-8"))) == {":?"}


def test_one_step_migrates_and_the_others_wait_for_it():
    assert [name for name, service in SERVICES.items() if "migrate" in service.get("command", [])] == ["migrate"]
    for name in ("web", "worker", "scheduler"):
        assert SERVICES[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}


def test_every_lasting_service_has_a_health_check():
    assert {name for name, service in SERVICES.items() if "healthcheck" not in service} == {"migrate"}


def test_nothing_runs_as_root():
    image_user = re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text("utf-8"), re.MULTILINE)[-1]
    users = {service.get("user", image_user if "build" in service else "root") for service in SERVICES.values()}
    assert not users & {"root", "0"}
