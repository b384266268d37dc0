"""Bearer tokens. A browser's session opens no route, so no other site can make a browser call one."""

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from confirm_app.actions.tokens import authenticate_token
from confirm_app.models import ApiToken, User


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken]:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() != "bearer" or not secret:
            raise AuthenticationFailed("Send an API token in the header 'Authorization: Bearer TOKEN'.")
        token = authenticate_token(secret.strip())
        if token is None:
            raise AuthenticationFailed("The token is unknown, expired or revoked, or its account is deactivated.")
        return token.user, token
