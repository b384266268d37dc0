"""The REST API, its schema, and webhooks."""

from labsite.settings import environment

# Placed before the session middleware.
API_MIDDLEWARE = ["confirm_app.api.problems.ProblemMiddleware"]

API_REQUESTS_PER_MINUTE = environment.number("MSCONFIRM_API_REQUESTS_PER_MINUTE", 3000)
API_COUNTS_FILE = environment.DATA_DIR / "request_counts.sqlite3"

# Each is HOST or HOST:PORT. With none, no webhook can be set or sent.
WEBHOOK_HOSTS = [host.lower() for host in environment.words("MSCONFIRM_WEBHOOK_HOSTS")]
WEBHOOK_CA_FILE = environment.text("MSCONFIRM_WEBHOOK_CA_FILE")

REST_FRAMEWORK = {"DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema", "DEFAULT_PERMISSION_CLASSES": []}
SPECTACULAR_SETTINGS = {
    "TITLE": "MS Confirm API",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "DESCRIPTION": (
        "Send batches, follow them, and fetch results and reports. Send a token as `Authorization: Bearer TOKEN`. "
        "Reading needs the scope `read`. Creating and changing need the scope `submit`. A token can never sign.\n\n"
        "A result is final only if its `approved` is true. Lists come oldest first; follow `next` until it is null. "
        "Retention times are in minutes. Errors follow RFC 9457, and name the field in `errors`."
    ),
    "TAGS": [
        {"name": name} for name in ("Methods", "Batches", "Results", "Samples", "Sign-off", "Reports", "Feed", "Checks")
    ],
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "POSTPROCESSING_HOOKS": ["confirm_app.api.schema.complete"],
}
