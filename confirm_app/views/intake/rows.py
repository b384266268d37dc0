"""The table of injections as a form. Each row carries what it first showed, so only real edits are saved."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.http import QueryDict

from confirm_app.errors import Refused, Stale
from confirm_app.models import Injection
from confirm_app.models.batch import QUANTITY_FIELDS
from confirm_app.queries.batch_checks import acquired_at, acquisition_order

FIELDS = ("order", "name", "sample_id", "role", *QUANTITY_FIELDS)


@dataclass
class Row:
    injection: Injection
    edits: dict[str, str] = field(default_factory=dict)
    overtaken: bool = False  # someone else changed a value that this person edits or confirms
    posted: bool = False
    file: str = ""  # for a row without one: the name of a file that is in the batch already

    @property
    def stored(self) -> dict[str, str]:
        return {name: _text(getattr(self.injection, name)) for name in FIELDS}

    @property
    def values(self) -> dict[str, str]:
        return self.stored | self.edits

    @property
    def seen(self) -> str:
        return json.dumps(self.stored)

    @property
    def acquired_at(self) -> datetime | None:
        return acquired_at(self.injection)


def _text(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def rows_from(injections: Sequence[Injection], posted: QueryDict) -> list[Row]:
    rows = [Row(injection) for injection in injections]
    for row in rows:
        pk = row.injection.pk
        try:
            seen = dict(json.loads(posted.get(f"seen-{pk}", "")))
        except (ValueError, TypeError):
            continue  # added since the page was drawn
        typed = {name: posted[f"{name}-{pk}"] for name in FIELDS if f"{name}-{pk}" in posted}
        row.edits = {name: str(text).strip() for name, text in typed.items() if text != seen.get(name)}
        watched = {*row.edits, *(["role"] if row.injection.role_guessed else [])}
        row.overtaken = any(row.stored[name] not in (seen.get(name), row.edits.get(name)) for name in watched)
        row.posted, row.file = True, "" if row.injection.has_file else str(posted.get(f"file-{pk}", "")).strip()
    return rows


def changes_of(rows: Sequence[Row], *, confirm: bool) -> dict[int, dict[str, Any]]:
    """For `update_injections`. With `confirm`, every guessed role that was on the page is given as it stands."""
    if row := next((row for row in rows if row.overtaken), None):
        raise Stale(
            f"Someone changed {row.injection.file_name} after you opened this page. "
            "What you typed is still here: check it, and save again."
        )
    changes: dict[int, dict[str, Any]] = {row.injection.pk: dict(row.edits) for row in rows}
    for row in rows:
        if confirm and row.posted and row.injection.role_guessed:
            changes[row.injection.pk].setdefault("role", row.injection.role)
    for pk, order in _places(rows).items():
        changes[pk]["order"] = order
    return {pk: values for pk, values in changes.items() if values}


def sort_by_time(rows: Sequence[Row]) -> None:
    """An injection whose file could not be read keeps its place."""
    read = {row.injection: row for row in rows if not row.injection.error}
    for place, injection in zip(read, acquisition_order(list(read)), strict=False):
        read[injection].edits["order"] = str(place.order)


def _places(rows: Sequence[Row]) -> dict[int, int]:
    """A typed number moves its row to that place. If the place is taken, the other rows close up around it."""
    wanted = {row.injection.pk: _whole_number(row) for row in rows if "order" in row.edits}
    staying = {row.injection.pk: row.injection.order for row in rows if "order" not in row.edits}
    if len({*wanted.values(), *staying.values()}) == len(rows):
        return wanted
    if len(set(wanted.values())) < len(wanted):
        raise Refused("Two injections have the same place in the order.", "order")
    sequence = list(staying)
    for pk in sorted(wanted, key=wanted.__getitem__):
        sequence.insert(wanted[pk] - 1, pk)
    return {pk: order for order, pk in enumerate(sequence, 1) if order != staying.get(pk)}


def _whole_number(row: Row) -> int:
    text = row.edits["order"]
    if not (text.isdecimal() and len(text) < 8 and int(text) > 0):
        raise Refused(f"{row.injection.file_name}: the order is a whole number from 1.", "order")
    return int(text)
