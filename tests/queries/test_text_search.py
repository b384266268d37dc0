"""Every search finds a name in another letter case, whatever its alphabet."""

from unicodedata import normalize

import pytest

from confirm_app.actions.libraries import import_library
from confirm_app.models import User
from confirm_app.queries.text_search import containing, holds
from tests.support.users import make_user

CASES = [
    ("Éthanol", "éthanol", True),
    ("éthanol", "ÉTHANOL", True),
    (normalize("NFD", "Éthanol"), "éthanol", True),
    ("Éthanol", normalize("NFD", "éthanol"), True),
    ("Lab Ødegård", "ødegård", True),
    ("Δ9-THC (acid)", "δ9-thc (", True),
    ("5 \N{MICRO SIGN}g", "5 \N{GREEK SMALL LETTER MU}g", True),
    ("МОРФИН", "морфин", True),
    ("Éthanol", "é.hanol", False),
    ("Éthanol", "é%l", False),
    ("Méthanol", "øthanol", False),
]


def test_the_database_and_python_find_the_same(db):
    user = make_user("analyst")
    for name, text, found in CASES:
        user.full_name = name
        user.save()
        in_database = User.objects.filter(containing(text, "email", "full_name")).exists()
        assert (in_database, holds(name, text)) == (found, found), (name, text)


@pytest.mark.parametrize(
    ("address", "text", "found"),
    [
        ("/libraries/", "éthanol", "Éthanol"),
        ("/methods/spectra/", "éthanol", "thanol"),
        ("/audit/", "ødegård", "Imported"),
    ],
)
def test_the_pages_search_that_way(client, supervisor, address, text, found):
    entry = "Name: Éthanol\nNum Peaks: 1\n31 999\n".encode()
    import_library(actor=supervisor, name="Ødegård", origin="own", file_name="a.msp", content=entry)
    client.force_login(supervisor)

    def mentions(words):
        return client.get(address, {"q": words}).text.count(found)

    assert mentions(text) > mentions("øx")
