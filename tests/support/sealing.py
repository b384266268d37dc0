"""After each test, the tables that the product wrote in bulk must match their seals. So a forgotten `sealing` fails."""

import inspect
import traceback
from functools import wraps
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]


def _is_called_by_a_test():
    """Whether the nearest caller outside the libraries is a test, which may write behind the product's back."""
    for frame, _ in traceback.walk_stack(inspect.currentframe()):
        path = Path(frame.f_code.co_filename)
        if path != Path(__file__) and path.is_relative_to(TESTS.parent) and "site-packages" not in path.parts:
            return path.is_relative_to(TESTS)
    return False


@pytest.fixture(autouse=True)
def bulk_writes_are_sealed(request):
    database = next((name for name in ("transactional_db", "db") if name in request.fixturenames), None)
    if database is None or request.node.get_closest_marker("edits_the_database"):
        yield
        return
    request.getfixturevalue(database)  # so that it is still there afterwards
    from django.db import connection
    from django.db.models import Model, QuerySet

    from confirm_app.audit.coverage import sealed_fields
    from confirm_app.audit.sealed_records import row_faults

    written = {True: set(), False: set()}

    def noting(write):
        @wraps(write)
        def noted(self, *arguments, **options):
            written[_is_called_by_a_test()].add(self.model if isinstance(self, QuerySet) else type(self))
            return write(self, *arguments, **options)

        return noted

    with pytest.MonkeyPatch.context() as patch:
        for owner, name in [(QuerySet, "update"), (QuerySet, "delete"), (QuerySet, "bulk_create"), (Model, "delete")]:
            patch.setattr(owner, name, noting(getattr(owner, name)))
        yield
    if not connection.needs_rollback:
        models = filter(sealed_fields, written[False] - written[True])
        assert [fault for model in models for fault in row_faults(model)] == []
