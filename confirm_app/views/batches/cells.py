"""The map's cells, for the script that draws those in view. A browser takes seconds over 20,000 at once."""

from collections.abc import Mapping
from typing import Any

from django.urls import reverse

from confirm_app.models import Result
from confirm_app.queries.batch_map import BatchMap, Kind


def cell_data(batch_map: BatchMap, amounts: Mapping[int, str] | None = None) -> dict[str, Any]:
    """A cell is a result's id and an index into `looks`, or null where a filter leaves it out.

    `amounts` has the concentrations by result id.
    """
    kinds: dict[Kind, int] = {}
    rows = [[cell and (cell[0], kinds.setdefault(cell[1], len(kinds))) for cell in row] for _, row in batch_map.rows]
    before, _, after = reverse("result_detail", args=[0]).rpartition("0")
    looks = [_look(kind) for kind in kinds]
    return {"address": [before, after], "looks": looks, "rows": rows, "amounts": amounts or {}}


def _look(kind: Kind) -> dict[str, Any]:
    name = kind.verdict or ("measured" if kind.has_peak else "no_peak")
    classes, words = [name], [name.replace("_", " ").capitalize()]
    if kind.finding:
        classes, words = [kind.finding], [kind.finding.capitalize(), words[0].lower()]
    elif kind.absent:
        classes, words = ["absent"], ["Not in this level"]
    if kind.review in Result.PUT_BACK:
        classes.append("flagged")
        words.append(kind.review)
    elif kind.reviewed:
        words.append("reviewed")
    elif kind.needs_a_look:
        classes.append("look")
        words.append("needs a look")
    if kind.manual:
        classes.append("manual")
        words.append("changed by hand")
    if kind.replaced:
        classes.append("replaced")
        words.append("replaced by a reinjection")
    return {
        "classes": " ".join(classes),
        "label": ", ".join(words),
        "unidentified": kind.verdict not in ("", "identified"),
    }
