"""Users for tests."""

import hmac
import time

from django_otp.plugins.otp_totp.models import TOTPDevice

from confirm_app.models import User

PASSWORD = "quadrupole-at-unit-resolution"


def make_user(role, name=None):
    """A new user, named after the role: analyst, then analyst2, and so on. Leaves no audit event."""
    if name is None:
        taken = User.objects.filter(username__regex=rf"^{role}[0-9]*$").count()
        name = f"{role}{taken + 1}" if taken else role
    return User.objects.create_user(name, password=PASSWORD, role=role)


def give_second_factor(user):
    """Returns a function that gives the code of this 30 s step, or of one that many steps later."""
    key = TOTPDevice.objects.create(user=user, name="authenticator").bin_key
    return lambda steps=0: code_for(key, steps)


def code_for(key, steps=0):
    """RFC 6238, written out so that the site's library is held against the standard."""
    digest = hmac.digest(key, (int(time.time()) // 30 + steps).to_bytes(8), "sha1")
    start = digest[-1] % 16
    return f"{int.from_bytes(digest[start : start + 4]) % 2**31 % 10**6:06}"
