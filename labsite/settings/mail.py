"""Mail is sent only where a server is named."""

from labsite.settings import environment

EMAIL_HOST = environment.text("MSCONFIRM_MAIL_HOST")
EMAIL_PORT = environment.number("MSCONFIRM_MAIL_PORT", 587)
EMAIL_HOST_USER = environment.text("MSCONFIRM_MAIL_USER")
EMAIL_HOST_PASSWORD = environment.text("MSCONFIRM_MAIL_PASSWORD")
EMAIL_USE_SSL = EMAIL_PORT == 465
EMAIL_USE_TLS = environment.flag("MSCONFIRM_MAIL_TLS", True) and not EMAIL_USE_SSL
EMAIL_TIMEOUT = 20
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if EMAIL_HOST else 'dummy'}.EmailBackend"
DEFAULT_FROM_EMAIL = environment.text("MSCONFIRM_MAIL_FROM", "msconfirm@localhost")
