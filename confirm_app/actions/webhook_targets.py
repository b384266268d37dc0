"""Which addresses the site may send to. The list lies in the environment, out of reach of any page."""

import re

from django.conf import settings

from confirm_app.errors import Refused

# Narrower than a URL may be, so that no library can find another host in it than this does.
_ADDRESS = re.compile(
    r"(?P<scheme>https?)://(?P<host>[a-z0-9_.-]+|\[[0-9a-f:]+\])(?::(?P<port>[0-9]{1,5}))?([/?][\w.~%!$&'()*+,;=:@/?-]*)?",
    re.ASCII | re.IGNORECASE,
)
_PORTS = {"http": 80, "https": 443}


def require_allowed(url: str) -> None:
    found = _ADDRESS.fullmatch(url)
    if not found or not 0 < (port := int(found["port"] or _PORTS[found["scheme"].lower()])) < 2**16:
        raise Refused("Write the address as https://HOST/PATH, without a user name, spaces or a #.", "url")
    host = found["host"].lower()
    if host not in settings.WEBHOOK_HOSTS and f"{host}:{port}" not in settings.WEBHOOK_HOSTS:
        raise Refused(f"{host}:{port} is not among the hosts that MSCONFIRM_WEBHOOK_HOSTS allows.", "url")
