"""Tables as lines of JSON. The models are those of the migrations applied, so any later version can load them."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time
from typing import Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from confirm_app.models.bulk import insert_rows
from confirm_app.models.moments import one_moment as one_moment

TRANSIENT = {"django_session", "confirm_app_heartbeat", "confirm_app_formanswer"}
ROWS_AT_ONCE = 2000

Migration = tuple[str, str]


def models_after(migrations: list[Migration]) -> list[type[models.Model]]:
    state = MigrationLoader(None).project_state(migrations)
    return [model for model in state.apps.get_models(include_auto_created=True) if not model._meta.proxy]


def columns(model: type[models.Model]) -> list[str]:
    return [str(field.column) for field in model._meta.local_concrete_fields]


def dump(model: type[models.Model]) -> Iterator[bytes]:
    names = [field.attname for field in model._meta.local_concrete_fields]
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(ROWS_AT_ONCE):
        yield json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n"


def load(model: type[models.Model], names: list[str], lines: Iterable[bytes]) -> None:
    by_column = {field.column: field for field in model._meta.local_concrete_fields}
    fields = [by_column[name] for name in names]
    rows = []
    for line in lines:
        rows.append([_for_database(field, value) for field, value in zip(fields, json.loads(line), strict=True)])
        if len(rows) == ROWS_AT_ONCE:
            insert_rows(model, names, rows)
            rows.clear()
    insert_rows(model, names, rows)


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _for_database(field: models.Field, value: Any) -> object:
    if value is None and field.null:
        return None
    return field.get_db_prep_value(field.to_python(value), connection)
