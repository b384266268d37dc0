"""Where stored files and uploads go."""

from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from confirm_app.engine.errors import InputError
from confirm_app.readers.limits import LIMITS, MB
from confirm_app.readers.tables.decoding import site_code_page
from labsite.settings import environment

DATA_DIR = environment.DATA_DIR
FILES_DIR = Path(environment.text("MSCONFIRM_FILES") or DATA_DIR / "files").resolve()

# With a bucket, files are kept there, and each machine holds the ones that it used last in a cache.
S3_BUCKET = environment.text("MSCONFIRM_S3_BUCKET")
S3_ENDPOINT = environment.text("MSCONFIRM_S3_ENDPOINT")
S3_REGION = environment.text("MSCONFIRM_S3_REGION", "us-east-1")
S3_ACCESS_KEY = environment.text("MSCONFIRM_S3_ACCESS_KEY")
S3_SECRET_KEY = environment.text("MSCONFIRM_S3_SECRET_KEY")
S3_CACHE_BYTES = environment.number("MSCONFIRM_S3_CACHE_MB", 20_000) * MB
if S3_BUCKET and not (S3_ENDPOINT and S3_ACCESS_KEY and S3_SECRET_KEY):
    raise ImproperlyConfigured(
        "MSCONFIRM_S3_BUCKET needs MSCONFIRM_S3_ENDPOINT, MSCONFIRM_S3_ACCESS_KEY and MSCONFIRM_S3_SECRET_KEY."
    )

try:
    site_code_page()  # the readers take it from the environment, since they also run without Django
except InputError as error:
    raise ImproperlyConfigured(f"{error}.") from None

# Files are refused below this much free space, so that the database and the audit trail can still be written.
DISK_RESERVE_BYTES = environment.number("MSCONFIRM_DISK_RESERVE_MB", 200) * MB

FILE_UPLOAD_TEMP_DIR = DATA_DIR / "tmp"
DATA_UPLOAD_MAX_NUMBER_FILES = LIMITS.files_per_batch
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10 * LIMITS.files_per_batch + 1000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * MB
