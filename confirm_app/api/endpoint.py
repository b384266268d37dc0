"""What all routes share: the token and its scopes, the rate limit, input, errors and retries."""

import json
import re
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, ClassVar, cast

from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from confirm_app import encoding
from confirm_app.actions.idempotency import Answer, once
from confirm_app.api.authentication import BearerAuthentication
from confirm_app.api.inputs import Input, validated
from confirm_app.api.parsing import FormParser, JsonParser
from confirm_app.api.problems import Rejected, problem_for
from confirm_app.api.throttling import MinuteThrottle
from confirm_app.errors import Forbidden
from confirm_app.models import ApiToken, Scope, User
from confirm_app.permissions import Permission, require
from confirm_app.web.access import Rule

KEY_PATTERN = r"^[!-~]([ -~]{0,253}[!-~])?$"
JSON = "application/json"


@dataclass(frozen=True)
class TokenRule(Rule):
    """The caller shows a token, not a session. `permission` is needed to read, `writing` for other methods."""

    writing: Permission | None = None


class _AnyAccept(DefaultContentNegotiation):
    """A route has one form of reply, whatever the client says that it prefers."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], JSON


class Endpoint(APIView):
    authentication_classes = [BearerAuthentication]
    throttle_classes = [MinuteThrottle]
    parser_classes = [FormParser, JsonParser]
    renderer_classes = [JSONRenderer]
    content_negotiation_class = _AnyAccept
    http_method_names = ["get", "head", "post", "put", "patch"]

    reading: ClassVar[Permission | None] = Permission.READ  # None: open to anybody
    writing: ClassVar[Permission | None] = None  # None: a POST stores nothing, and counts as reading
    file_field: ClassVar[str] = ""

    @classmethod
    def as_view(cls, **arguments: Any) -> Any:
        view = super().as_view(**arguments)
        methods = tuple(name.upper() for name in cls.http_method_names if hasattr(cls, name))
        rule = TokenRule(methods, cls.reading, needs_login=cls.reading is not None, writing=cls.writing)
        vars(view).update(access=rule, login_required=False)
        return view

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self.cleanup:
            response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    def check_permissions(self, request: Request) -> None:
        if self.reading is None or request.method not in self.allowed_methods:
            return
        writing = None if request.method in ("GET", "HEAD") else self.writing
        require(self.actor, writing or self.reading)
        scope = Scope.SUBMIT if writing else Scope.READ
        if not cast(ApiToken, request.auth).allows(scope):
            raise Forbidden(f"This needs a token with the scope '{scope}'.")

    def handle_exception(self, exc: Exception) -> Any:
        response = problem_for(exc, self.file_field)
        if response is None:
            raise exc
        return response

    @property
    def actor(self) -> User:
        return cast(User, self.request.user)

    def query(self, kind: type[Input]) -> dict[str, Any]:
        return validated(kind, self.request.query_params)

    def data(self) -> Any:
        if "Transfer-Encoding" in self.request.headers and not self.request.META.get("CONTENT_LENGTH"):
            raise Rejected(411)  # Django would see an empty body
        return self.request.data

    def body(self, kind: type[Input]) -> dict[str, Any]:
        self.query(Input)
        return validated(kind, self.data())

    def once(self, given: object, act: Callable[[], Answer]) -> HttpResponse:
        """Runs `act`, unless the Idempotency-Key has been seen. `given` is all that the request said."""
        key = self.request.headers.get("Idempotency-Key")
        if key is None:
            with transaction.atomic():
                answer = act()
        elif re.fullmatch(KEY_PATTERN, key):
            said = json.dumps([self.request.method, self.request.path, given], sort_keys=True, default=vars)
            answer = once(actor=self.actor, key=key, fingerprint=encoding.digest(said.encode()), act=act)
        else:
            raise Rejected(400, "A key has 1 to 255 printable ASCII characters.", "Idempotency-Key")
        headers = {"Location": answer.location, "Idempotent-Replayed": "true" if answer.replayed else ""}
        headers = {name: value for name, value in headers.items() if value}
        return HttpResponse(answer.body, status=answer.status, content_type=JSON, headers=headers)


def reply(value: object) -> HttpResponse:
    return HttpResponse(encoding.to_json(value), content_type=JSON)


def answer(status: int, value: object, location: str = "") -> Answer:
    return Answer(status, encoding.to_json(value).decode(), location)
