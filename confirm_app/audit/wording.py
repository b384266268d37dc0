"""An event's kind and values, in words for people."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from confirm_app.models import AuditEvent


class Value(NamedTuple):
    name: str
    before: str | None  # None if only the "after" names it, as an acceptance names the verdict that it accepts
    after: str

    @property
    def changed(self) -> bool:
        return self.before is not None and self.before != self.after


def action_words(action: str) -> str:
    """`user.role_changed` as `User: role changed`."""
    return action.replace(".", ": ", 1).replace(".", " ").replace("_", " ").capitalize()


def values_of(event: AuditEvent) -> list[Value]:
    """Before and after side by side, a row for each innermost value."""
    before, after = _flattened(event.before_json), _flattened(event.after_json)
    return [Value(name, before.get(name), after.get(name, "")) for name in before | after]


def _flattened(text: str) -> dict[str, str]:
    try:
        leaves = _leaves(json.loads(text), ()) if text else ()
    except ValueError:  # an altered event must still be shown
        return {"Value": text}
    flat: dict[str, str] = {}
    for path, value in leaves:
        name = " › ".join(path).replace("_", " ") or "value"
        name = name[:1].upper() + name[1:]
        while name in flat:  # keys that differ only in case or in underscores
            name += "′"
        flat[name] = value
    return flat


def _leaves(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    if isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, (*path, str(key)))
    else:
        yield path, _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(_plain(item) or "none" for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)
