"""Turning away a request whose body the disk has no room for, before it is written.

Waitress puts a whole body on disk before the site sees the request. So it is made to hand such a request on at once,
without its body and with a mark, and `views.no_room` answers it.
"""

import socket
import threading
from contextlib import suppress

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from confirm_app.storage.disk import has_space

MARK = "X_NO_ROOM"  # a header, as waitress spells it
SMALL_BYTES = 512 * 1024  # stays in memory. People must be able to log in and read on a full disk
_SILENCE_S = 30


def has_room(size: int, *, written: int = 0, copies: int = 1) -> bool:
    return size <= SMALL_BYTES or has_space(settings.FILE_UPLOAD_TEMP_DIR, copies * size - written)


class _Parser(HTTPRequestParser):
    completed: bool

    def received(self, data: bytes) -> int:
        """Asks again as the body arrives: another upload may take the room, and a chunked one states no size."""
        consumed = super().received(data)
        written = self.body_bytes_received
        # One copy is waitress's, and the other is made when the site takes the form apart.
        if not self.completed and not has_room(max(self.content_length, written), written=written, copies=2):
            self.headers |= {MARK: "1", "CONNECTION": "close"}
            self.completed, self.expect_continue = True, False
            return len(data)
        return consumed


class Channel(HTTPChannel):
    parser_class = _Parser
    _turned_away = False

    def service(self) -> None:
        self._turned_away = MARK in self.requests[0].headers
        super().service()

    def handle_close(self) -> None:
        if self._turned_away and self.socket:
            self._turned_away = False
            threading.Thread(target=_hear_out, args=(self.socket.dup(),), daemon=True).start()
        super().handle_close()


def _hear_out(connection: socket.socket) -> None:
    """Most clients read the answer only when they have sent everything, and lose it if the connection is cut."""
    with connection, suppress(OSError):
        connection.settimeout(_SILENCE_S)
        connection.shutdown(socket.SHUT_WR)
        while connection.recv(1024**2):
            pass
