"""Reading a table of levels for the editor's grid. The draft itself is not changed."""

import json

from django.http import HttpRequest, HttpResponse, JsonResponse

from confirm_app.engine.errors import InputError
from confirm_app.errors import Refused
from confirm_app.permissions import Permission
from confirm_app.readers.limits import LIMITS, past_limit
from confirm_app.readers.methods import preview_levels
from confirm_app.readers.methods.typed import read_typed
from confirm_app.views.methods.editor import own_draft
from confirm_app.web.access import allow


@allow(Permission.EDIT_METHODS, methods=("POST",))
def method_draft_levels(request: HttpRequest, pk: int) -> HttpResponse:
    """`file` is a file, or what was pasted. Amounts that do not suit a curve are let in, to be mended in the grid."""
    draft, upload = own_draft(request, pk), request.FILES.get("file")
    if upload is None:
        raise Refused("Choose a file of levels.", "file")
    if (upload.size or 0) > LIMITS.table_bytes:
        raise InputError(past_limit(f"the size of {upload.size:,} bytes", "table_bytes"), upload.name or "")
    analytes = [analyte for analyte in read_typed(json.loads(draft.text)).method.analytes if analyte.name]
    preview = preview_levels(upload.read(), analytes, name=upload.name or "", whole=False)
    preview.require_ready()
    return JsonResponse(
        {
            "levels": [{"name": level.name, "amounts": list(level.amounts.items())} for level in preview.levels],
            "units": [(analyte.name, analyte.unit) for analyte in preview.analytes if analyte.unit],
            "notes": preview.notes,
        }
    )
