"""Users, logins and sessions."""

from datetime import timedelta

from labsite.settings import environment

AUTH_USER_MODEL = "confirm_app.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOGIN_URL = "/accounts/login/"
CSRF_FAILURE_VIEW = "confirm_app.views.accounts.login.stale_form"

_VALIDATORS = "django.contrib.auth.password_validation"
PASSWORD_LENGTH = environment.number("MSCONFIRM_PASSWORD_LENGTH", 10)
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": PASSWORD_LENGTH}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600

SESSION_COOKIE_AGE = 60 * environment.number("MSCONFIRM_IDLE_MINUTES", 30)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True

AXES_FAILURE_LIMIT = environment.number("MSCONFIRM_LOCKOUT_ATTEMPTS", 5)
AXES_COOLOFF_TIME = timedelta(minutes=environment.number("MSCONFIRM_LOCKOUT_MINUTES", 15))
AXES_DISABLE_ACCESS_LOG = True  # the audit trail has it
# By account alone: a laboratory's people often share one address, and one person's slips must not lock out the rest.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]

OTP_TOTP_ISSUER = "MS Confirm"
OTP_TOTP_THROTTLE_FACTOR = 0  # wrong codes count toward the lockout instead

# Placed after the session, authentication and message middleware.
ACCOUNT_MIDDLEWARE = [
    "confirm_app.views.accounts.idle.ActivityMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "axes.middleware.AxesMiddleware",
]
ACCOUNT_CONTEXT_PROCESSORS = ["confirm_app.views.context.site"]
