"""Keys, host names, TLS and the content security policy."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from labsite.settings import environment

DEBUG = environment.flag("MSCONFIRM_DEBUG")
SECRET_KEY = environment.key("MSCONFIRM_SECRET_KEY", "secret.key")
AUDIT_KEY = environment.key("MSCONFIRM_AUDIT_KEY", "audit.key").encode()
SIGNING_KEY = environment.key("MSCONFIRM_SIGNING_KEY", "signing.key").encode()

SITE_URL = environment.text("MSCONFIRM_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
_SITE = urlsplit(SITE_URL)
if _SITE.scheme not in ("http", "https") or not _SITE.hostname or _SITE.path:
    raise ImproperlyConfigured(f"MSCONFIRM_SITE_URL must look like https://HOST or http://HOST:PORT, not {SITE_URL!r}.")

ALLOWED_HOSTS = [_SITE.hostname, "127.0.0.1", "localhost", "[::1]", *environment.words("MSCONFIRM_ALLOWED_HOSTS")]
CSRF_TRUSTED_ORIGINS = [SITE_URL]

# An https address means that a proxy in front ends TLS and sets X-Forwarded-Proto.
BEHIND_TLS = _SITE.scheme == "https"
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if BEHIND_TLS else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BEHIND_TLS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_TLS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if BEHIND_TLS else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its charts inline
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
