"""People and LIMS accounts."""

from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

from django.contrib.auth import models as auth
from django.db import models
from django.db.models.functions import Lower

from confirm_app.errors import Forbidden

if TYPE_CHECKING:
    from confirm_app.models.token import ApiToken


class Role(models.TextChoices):
    ANALYST = "analyst", "Analyst"
    SUPERVISOR = "supervisor", "Supervisor"
    AUDITOR = "auditor", "Auditor"
    ADMIN = "admin", "Administrator"
    LIMS = "lims", "LIMS"


class UserManager(auth.UserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=username)


class User(auth.AbstractUser):
    role = models.CharField(max_length=10, choices=Role.choices)
    full_name = models.CharField(max_length=150, blank=True)
    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]

    objects: ClassVar[UserManager] = UserManager()

    # Set by `authenticate_token` on the user of one API request.
    api_token: "ApiToken | None" = None

    class Meta:
        ordering = ["username"]
        constraints = [models.UniqueConstraint(Lower("username"), name="username_unique_in_any_case")]

    def __str__(self) -> str:
        return self.display_name

    @property
    def signing_name(self) -> str:
        return f"{self.full_name} ({self.username})" if self.full_name else self.username

    @property
    def display_name(self) -> str:
        return self.full_name or self.username

    @property
    def has_second_factor(self) -> bool:
        from django_otp import user_has_device

        return user_has_device(self)

    def get_full_name(self) -> str:
        return self.display_name

    def get_short_name(self) -> str:
        return self.display_name

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise Forbidden("Users are deactivated, never deleted.")
