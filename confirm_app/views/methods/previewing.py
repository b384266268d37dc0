"""A list as the import page reads it, with the user's choices of columns and answers."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from confirm_app import encoding
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Method
from confirm_app.readers.methods import Preview, layouts, preview_analytes
from confirm_app.readers.methods.whole import is_method_json, read_method_json
from confirm_app.readers.tables.columns import misspelt_field

COLUMNS_SHOWN = 100
UNUSED = "-"


class Column(NamedTuple):
    header: str
    choice: str  # a field, UNUSED, or empty for what the reader finds by itself
    field: str  # what it feeds in the end
    automatic: str  # the label of what it feeds without a choice


class ReadList(NamedTuple):
    preview: Preview
    columns: list[Column]
    headers_digest: str
    whole: Method | None = None  # from JSON, which also brings the standard and settings

    @property
    def is_our_own(self) -> bool:
        return self.whole is not None or self.preview.layout == layouts.OWN


def read_list(data: bytes, name: str, posted: Mapping[str, object]) -> ReadList:
    """Choices of columns count only while the headers are those that they were made for."""
    answers = {key.removeprefix("answer-"): str(posted[key]) for key in posted if key.startswith("answer-")}
    if is_method_json(data):
        return _read_whole(data, name, answers)
    preview = preview_analytes(data, name=name, answers=answers)
    headers, found = preview.headers[:COLUMNS_SHOWN], dict(preview.mapping)
    digest = encoding.digest(json.dumps(headers).encode())
    choices = {i: str(posted.get(f"column-{i}", "")) for i in range(len(headers)) if posted.get("headers") == digest}
    chosen = {field: column for column, field in choices.items() if field not in ("", UNUSED)}
    if any(choices.values()):
        dropped = {field: None for field, column in found.items() if choices.get(column)}
        unused = [column for column, choice in choices.items() if choice == UNUSED]
        free = [field.name for field in preview.fields if field.name not in found]
        dropped |= {meant: None for column in unused if (meant := misspelt_field(headers[column], free))}
        preview = preview_analytes(data, name=name, answers=answers, mapping=dropped | chosen)
        # A column that was set free may have been taken for another field that goes by the same header.
        while taken := {field: None for field, column in preview.mapping.items() if column in unused}:
            dropped |= taken
            preview = preview_analytes(data, name=name, answers=answers, mapping=dropped | chosen)
    labels = {field.name: field.label for field in preview.fields}
    for field, count in Counter(choices.values()).items():
        if count > 1 and field in labels:
            preview.fault("columns", f"{count} columns are chosen for the {labels[field]}; choose one")
    feeds = {column: field for field, column in preview.mapping.items()}
    automatic = {column: field for field, column in found.items() if choices.get(column)}
    columns = [
        Column(
            header,
            choices.get(i, ""),
            feeds.get(i, ""),
            labels.get((automatic if choices.get(i) else feeds).get(i, ""), ""),
        )
        for i, header in enumerate(headers)
    ]
    return ReadList(preview, columns, digest)


def _read_whole(data: bytes, name: str, answers: Mapping[str, str]) -> ReadList:
    preview = Preview(name, (), answers)
    try:
        method = read_method_json(data, name=name)
    except InputError as error:
        preview.faults = error.faults
        preview.order_faults()
        return ReadList(preview, [], "")
    preview.analytes = method.analytes
    return ReadList(preview, [], "", method)
