import io

import pytest
from django.core.management import call_command

from confirm_app.engine.errors import InputError
from confirm_app.management.offline import OfflineCommand
from labsite.cli import OFFLINE_COMMANDS


class Refusing(OfflineCommand):
    def run(self, **options):
        raise InputError("no number", "method.csv", "row 2")


def test_unusable_input_is_one_message_and_status_2():
    errors = io.StringIO()
    with pytest.raises(SystemExit, match="2"):
        call_command(Refusing(), stderr=errors)
    assert errors.getvalue() == "method.csv: row 2: no number\n"


@pytest.mark.parametrize("name", sorted(OFFLINE_COMMANDS))
def test_it_needs_no_settings_database_or_data_folder(new_site, name):
    site = new_site(DATABASE_URL="unusable")
    done = site.manage(name, "absent", *(["--standard", "aorc-2016"] if name == "evaluate" else []), check=False)
    assert (done.returncode, "absent" in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    assert not site.data.exists()
