"""plotly.js, straight from the installed plotly package."""

import gzip
from functools import cache
from importlib import metadata, resources

from django.http import HttpRequest, HttpResponse

from confirm_app.permissions import Permission
from confirm_app.web.access import allow

# The version in the address lets browsers keep the file for good.
PLOTLY_PATH = f"scripts/plotly-{metadata.version('plotly')}.min.js"


@allow(Permission.READ)
def plotly_js(request: HttpRequest) -> HttpResponse:
    headers = {"Cache-Control": "private, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        script, headers["Content-Encoding"] = _compressed(), "gzip"
    else:
        script = _script()
    return HttpResponse(script, content_type="text/javascript; charset=utf-8", headers=headers)


def _script() -> bytes:
    return resources.files("plotly").joinpath("package_data", "plotly.min.js").read_bytes()


@cache
def _compressed() -> bytes:
    return gzip.compress(_script(), 4, mtime=0)
