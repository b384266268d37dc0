"""The product's settings, in a data folder of the test run's own. Nothing is taken from the developer's site."""

import atexit
import os
import shutil
import tempfile

for name in list(os.environ):
    if name in ("DATABASE_URL", "REDIS_URL") or (name.startswith("MSCONFIRM_") and "_TEST_" not in name):
        del os.environ[name]
os.environ["MSCONFIRM_DATA"] = tempfile.mkdtemp(prefix="msconfirm-test-")
atexit.register(shutil.rmtree, os.environ["MSCONFIRM_DATA"], ignore_errors=True)
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
if os.environ.get("MSCONFIRM_TEST_DATABASE") == "postgresql":
    # The port and password follow when tests.support.fixtures has started the server.
    os.environ["DATABASE_URL"] = "postgresql://msconfirm@127.0.0.1/postgres"

from labsite.settings import *  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = "memory://"
WHITENOISE_AUTOREFRESH = True  # spares each test client a scan of all static files
if not os.environ.pop("DATABASE_URL", None):
    # On disk, so that threads have connections of their own, as they do in the site.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
