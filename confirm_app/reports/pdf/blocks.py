"""The blocks that `report.typ` knows, and how values are worded in them."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone

from confirm_app.queries.readings import FindingText

Block = dict[str, Any]
Line = str | dict[str, str]  # plain or styled
Cell = Line | Sequence[Line]

_LINE_PT = 9.7

STATUSES: dict[str, Cell] = {
    "pass": "✓ Met",
    "fail": {"text": "× Not met", "tone": "bad"},
    "missing": {"text": "? Unproven", "tone": "warn"},
    "warning": {"text": "! Warning", "tone": "warn"},
    "not_evaluated": "– Not evaluated",
}


def chapter(text: str, new_page: bool = False) -> Block:
    """In a document with `contents`, where headings are the sections of a chapter."""
    return {"kind": "chapter", "text": text, "new_page": new_page}


def contents() -> Block:
    return {"kind": "contents"}


def heading(text: str, note: str = "") -> Block:
    return {"kind": "heading", "text": text, "note": note}


def paragraph(text: Cell) -> Block:
    return {"kind": "text", "text": text}


def notice(tone: str, title: str, text: str = "") -> Block:
    return {"kind": "notice", "tone": tone, "title": title, "text": text}


def facts(rows: Iterable[tuple[str, Cell]]) -> Block:
    """Rows without a value are left out."""
    return {"kind": "facts", "rows": [row for row in rows if row[1]]}


def table(
    columns: dict[str, float], rows: Iterable[Sequence[Cell]], whole_rows: bool = False, dense: bool = False
) -> Block:
    """`columns` gives each heading its share of the width, or 0 for as much as it needs.

    With `whole_rows` no row is split between pages, so none may be taller than a page.
    """
    cells = [cell for row in rows for cell in row]
    layout = {"header": list(columns), "widths": list(columns.values()), "whole_rows": whole_rows, "dense": dense}
    return {"kind": "table", "cells": cells, **layout}


def height_at_most(block: Block) -> float:
    """Of a block within a result, in points."""
    if block["kind"] == "drawing":
        return block["height"] + 6
    if block["kind"] == "figures":
        return 40 + _LINE_PT * block["columns"][0].count("\n")
    if block["kind"] == "checks":
        return 6 + sum(_lines(message, 50) for message in block["cells"][1::4]) * _LINE_PT
    if block["kind"] == "table":
        return 20 + sum(6 + _lines(name, 35) * _LINE_PT for name in block["cells"][1 :: len(block["header"])])
    text = block["text"]
    lines = text if isinstance(text, list) else [text]
    return 18 + sum(_lines(line if isinstance(line, str) else line["text"], 100) for line in lines) * _LINE_PT


def _lines(text: str, characters_a_line: int) -> int:
    # Other scripts are wider, above all where a character is spelled out.
    return 1 + text.count("\n") + (3 * len(text.encode()) - 2 * len(text)) // characters_a_line


def toned(text: str, tone: str) -> dict[str, str]:
    return {"text": text, "tone": tone}


def muted(text: str) -> dict[str, str]:
    return toned(text, "muted")


def digest(text: str) -> dict[str, str]:
    return {"hash": text}


def verdict(value: str | None) -> dict[str, str]:
    return toned(words(value), value) if value else muted("No verdict")


def finding(value: str) -> dict[str, str]:
    return toned(words(value), value)


def reading(value: FindingText) -> list[Line]:
    """One line, or none for a result without a finding or an amount."""
    if value.finding:
        return [toned(", ".join(filter(None, [words(value.finding), value.amount])), value.finding)]
    return [value.amount] if value.amount else []


def in_rows(names: Sequence[str], characters_a_row: int) -> list[str]:
    """Joined, in parts that are short enough for a row that is kept on one page."""
    a_row = max(characters_a_row // max(map(len, names)), 1)
    return ["; ".join(names[start : start + a_row]) for start in range(0, len(names), a_row)]


def words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def moment(at: datetime) -> str:
    local = timezone.localtime(at)
    return f"{local:%Y-%m-%d %H:%M:%S} UTC" + (f"{local:%z}" if local.utcoffset() else "")


def amount(value: float) -> str:
    return f"{value:,.0f}".replace(",", "\u202f") if value >= 100 else f"{value:.3g}"
