"""Many rows at once, without building a model instance for each: a batch has tens of thousands."""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import chain, groupby
from typing import Any

from django.db import connection, models

ROWS_A_STATEMENT = 250  # SQLite inserts them a third more quickly together


def insert_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            _insert_into_sqlite(connection.connection, target, list(map(model._meta.get_field, columns)), rows)


def _insert_into_sqlite(
    driver: sqlite3.Connection, target: str, fields: Sequence[object], rows: Iterable[Sequence[Any]]
) -> None:
    width, values = len(fields), list(chain.from_iterable(rows))
    for place, field in enumerate(fields):
        if isinstance(field, models.BooleanField) and not field.null:
            values[place::width] = map(int, values[place::width])  # the driver would seek an adapter for each
    most_rows = driver.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // width
    step, row_marks = min(ROWS_A_STATEMENT, most_rows) * width, f"({', '.join('?' * width)})"
    # A refused row has the transaction rolled back, so SQLite need not journal each statement to undo it alone.
    verb = "INSERT OR FAIL" if driver.in_transaction else "INSERT"
    pieces = (values[start : start + step] for start in range(0, len(values), step))
    for length, alike in groupby(pieces, len):
        driver.executemany(f"{verb} INTO {target} VALUES {', '.join([row_marks] * (length // width))}", alike)


def update_rows(model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Each row holds the columns' values, then the id."""
    quote = connection.ops.quote_name
    assignments = ", ".join(f"{quote(column)} = %s" for column in columns)
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {quote(model._meta.db_table)} SET {assignments} WHERE id = %s", rows)
