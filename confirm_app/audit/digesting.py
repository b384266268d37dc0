"""Keyed digests of stored rows. They are the same on either database, and after a backup has been restored."""

import hashlib
import json
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

import msgspec
from django.conf import settings
from django.db import models

from confirm_app.audit.coverage import sealed_fields

DIGEST_BYTES = 16
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NO_DEFAULT = object()

_encode = msgspec.msgpack.Encoder().encode


@cache
def _keyed(audit_key: bytes) -> "hashlib.blake2b":
    return hashlib.blake2b(key=hashlib.sha256(b"seals:" + audit_key).digest(), digest_size=DIGEST_BYTES)


def keyed_digest(*parts: object) -> bytes:
    digest = _keyed(settings.AUDIT_KEY).copy()
    digest.update(_encode(parts))
    return digest.digest()


def row_digests(rows: models.QuerySet[Any]) -> Iterator[tuple[int, int]]:
    """Each row's id and digest. A row that only joins two records has the id of the first.

    A field that has its default is left out, so that a later version can add fields. A default must never change.
    """
    model, start = rows.model, _keyed(settings.AUDIT_KEY)
    fields = sorted(sealed_fields(model), key=lambda field: field.name)
    names, label = [field.attname for field in fields], model._meta.label
    defaults = list(map(_constant_default, fields))
    plain = {field.attname: make for field in fields if (make := _plain_form(field))}
    key = model._meta.concrete_fields[1].attname if model._meta.auto_created else "pk"
    for pk, *row in rows.order_by().values_list(key, *names).iterator():
        values = {name: value for name, value, default in zip(names, row, defaults, strict=True) if value != default}
        for name, make in plain.items():
            if values.get(name) is not None:
                values[name] = make(values[name])
        digest = start.copy()
        digest.update(_encode((label, pk, values)))
        yield pk, int.from_bytes(digest.digest())


def _constant_default(field: "models.Field[Any, Any]") -> object:
    """A field that names no default has None or an empty text, as the rows do to which a migration adds it."""
    varies = field.has_default() and callable(field.default) and field.default not in (list, dict)
    return _NO_DEFAULT if varies else field.get_default()


def _plain_form(field: "models.Field[Any, Any]") -> Callable[[Any], object] | None:
    if isinstance(field, models.DateTimeField):
        return _milliseconds
    return _canonical_json if isinstance(field, models.JSONField) else None


def _milliseconds(moment: datetime) -> int:
    """Which is all that dumpdata carries from one database to another."""
    return (moment - _EPOCH) // timedelta(milliseconds=1)


def _canonical_json(value: object) -> str:
    """PostgreSQL reorders keys, writes 1e20 as a whole number, and has no negative zero."""
    as_floats = json.loads(json.dumps(value), parse_int=float, parse_float=lambda text: float(text) + 0.0)
    return json.dumps(as_floats, sort_keys=True)
