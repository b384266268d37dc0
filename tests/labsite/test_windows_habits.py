"""What Windows does differently, as far as it can be staged on any system. `.ci/windows` runs the rest under Wine."""

import os
import subprocess

import pytest

from tests.support.site import PASSWORD


@pytest.mark.django_db
@pytest.mark.parametrize(("host", "status"), [("LAB_PC-2:8000", 200), ("other_pc:8000", 400), ("lab_pc-2@a", 400)])
def test_a_computers_name_may_have_an_underscore(client, settings, host, status):
    settings.ALLOWED_HOSTS = ["lab_pc-2"]
    assert client.get("/accounts/login/", headers={"Host": host}).status_code == status


def test_pipes_are_in_utf8_whatever_the_code_page(new_site):
    site, password = new_site(PYTHONIOENCODING="cp1252"), f"Δ9-ü-{PASSWORD}"
    create = ["create_user", "Dvořák", "--role", "analyst", "--password-stdin"]
    assert "Created Dvořák" in site.manage(*create, stdin=password).stdout
    assert site.python(f"result = User.objects.get().check_password({password!a})")

    command = [*map(os.fspath, site.command), *create]
    done = subprocess.run(command, input=f"ü{PASSWORD}".encode("cp850"), capture_output=True, env=site.environment)
    assert done.returncode == 2 and b"not in UTF-8" in done.stderr
