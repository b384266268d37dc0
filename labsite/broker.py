"""The embedded broker: Celery's messages in one SQLite table, for a site that has no Redis.

Each step is a single statement, so any number of processes may start at once. A queue is only a name in a column,
and a message is deleted as it is delivered.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils import json

MOST_KEPT = 1000  # while no worker listens; a message only wakes a worker, so the oldest can go

# Earlier versions kept every message that they ever delivered, in the two tables that are dropped here.
_SET_UP = """
    PRAGMA synchronous=OFF;
    CREATE TABLE IF NOT EXISTS messages (id INTEGER PRIMARY KEY AUTOINCREMENT, queue TEXT, payload TEXT);
    DROP TABLE IF EXISTS kombu_message;
    DROP TABLE IF EXISTS kombu_queue;
"""


class Channel(virtual.Channel):
    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        path = self.connection.client.transport_options["path"]
        with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as database:
            database.executescript(_SET_UP)
            yield database

    def _read(self, statement: str, *values: object) -> Any:
        with self._database() as database:
            return database.execute(statement, values).fetchone()

    def _write(self, statement: str, *values: object) -> int:
        with self._database() as database:
            return database.execute(statement, values).rowcount

    def _put(self, queue: str, message: dict[str, Any], **_: Any) -> None:
        self._write("INSERT INTO messages (queue, payload) VALUES (?, ?)", queue, json.dumps(message))
        self._write("DELETE FROM messages WHERE id <= (SELECT max(id) FROM messages) - ?", MOST_KEPT)

    def _get(self, queue: str, timeout: float | None = None) -> dict[str, Any]:
        while oldest := self._read("SELECT id, payload FROM messages WHERE queue = ? ORDER BY id LIMIT 1", queue):
            number, payload = oldest
            if self._write("DELETE FROM messages WHERE id = ?", number):  # else another worker was quicker
                return json.loads(payload)
        raise Empty

    def _size(self, queue: str) -> int:
        return self._read("SELECT count(*) FROM messages WHERE queue = ?", queue)[0]

    def _purge(self, queue: str) -> int:
        return self._write("DELETE FROM messages WHERE queue = ?", queue)


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "sqlite"
    connection_errors = (sqlite3.Error,)
