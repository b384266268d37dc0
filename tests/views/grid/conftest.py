from tests.views.results.conftest import client, visit  # noqa: F401
from tests.views.runs.conftest import assay  # noqa: F401
