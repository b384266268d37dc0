"""What every template can use: `lab_name`, `can.upload` and the other permissions, and `unread_count`."""

from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest

from confirm_app.actions.notifications import unread
from confirm_app.permissions import Permission, may


def site(request: HttpRequest) -> dict[str, Any]:
    context: dict[str, Any] = {"lab_name": settings.LAB_NAME}
    user = getattr(request, "user", None)
    if user is not None and user.is_authenticated:
        context["can"] = {permission.name.lower(): may(user, permission) for permission in Permission}
        context["unread_count"] = cache(lambda: unread(user).count())  # fragments never pay for the query
    return context
