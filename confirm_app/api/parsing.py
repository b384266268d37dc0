"""Reading a request's body: JSON, or a form whose files go straight to disk."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler
from django.http import UnreadablePostError
from django.http.multipartparser import MultiPartParser, MultiPartParserError
from rest_framework.parsers import BaseParser, DataAndFiles

from confirm_app import encoding, storage
from confirm_app.actions.uploads import Upload
from confirm_app.api.problems import Rejected
from confirm_app.readers.data.vendor import part_of_folder
from confirm_app.readers.limits import LIMITS, past_limit
from confirm_app.readers.peak_tables import decode_json
from confirm_app.readers.tables.decoding import certain_text
from confirm_app.storage.disk import require_space

_BROKEN_OFF = "The request was interrupted, and nothing of it was kept. Send it again."


class JsonParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if _length(parser_context["request"].META) > limit:
            raise Rejected(413, f"A JSON body may have {limit:,} bytes at most. Send it in parts.")
        try:
            body = stream.read()
            data = decode_json(body)
            certain_text(body)  # a reply has no place for a note on a code page
            encoding.to_json(data)  # what cannot be written could be neither stored nor quoted in a reply
        except UnreadablePostError:
            raise Rejected(400, _BROKEN_OFF) from None
        except (UnicodeEncodeError, RecursionError):
            raise Rejected(400, "The body has invalid Unicode (a lone surrogate), or is nested too deeply.") from None
        return data


class SpooledFile(UploadedFile):
    """Closed until it is needed, since a batch can have more files than a process may hold open."""

    def __init__(self, name: str, path: Path, size: int) -> None:
        super().__init__(None, name, size=size)
        self.path, self.sent_as = path, name  # `name` has lost its folders

    def close(self) -> None:
        pass


def opened(files: Iterable[SpooledFile]) -> Iterator[Upload]:
    for file in files:
        with file.path.open("rb") as stream:
            yield file.sent_as, stream
        file.path.unlink()  # it is in the store now, and need not take its room twice


class FormParser(BaseParser):
    media_type = "multipart/form-data"

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        meta, cleanup = parser_context["request"].META, parser_context["view"].cleanup
        if _length(meta) > LIMITS.unpacked_bytes:
            raise Rejected(413, past_limit("The request's size in bytes", "unpacked_bytes"))
        counted = _Counted(stream)
        with ExitStack() as open_files:
            spooler = _Spooler(cleanup.enter_context(storage.scratch_dir()), open_files)
            try:
                values, files = _NameKeepingParser(meta, counted, [spooler], "utf-8").parse()  # type: ignore[arg-type]
            except MultiPartParserError as error:
                raise Rejected(400, f"The form cannot be read: {error}") from None
            except UnreadablePostError:
                raise Rejected(400, _BROKEN_OFF) from None
        # Django takes a body that ends early for a form with fewer files.
        if counted.size < _length(meta) or spooler.unfinished:
            raise Rejected(400, _BROKEN_OFF)
        filled_in = values.copy()
        for name, given in values.lists():
            if given == [""]:
                del filled_in[name]
        return DataAndFiles(filled_in, files)


def _length(meta: Mapping[str, str]) -> int:
    return int(meta.get("CONTENT_LENGTH") or 0)


class _NameKeepingParser(MultiPartParser):
    """Django reads a file's name as HTML and drops its unusual spaces, after which the worklist no longer matches."""

    def sanitize_file_name(self, file_name: str) -> str | None:
        path = file_name.replace("\\", "/")
        last = part_of_folder(path) or path.rpartition("/")[2]
        name = "".join(character for character in last if not unicodedata.category(character).startswith("C"))
        return None if name in ("", ".", "..") else name


class _Counted:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.size = stream, 0

    def read(self, size: int) -> bytes:
        data = self._stream.read(size)
        self.size += len(data)
        return data


class _Spooler(FileUploadHandler):
    chunk_size = storage.CHUNK_BYTES

    def __init__(self, folder: Path, open_files: ExitStack) -> None:
        super().__init__()
        self._folder, self._open_files, self._count = folder, open_files, 0
        self._writing: IO[bytes] | None = None

    @property
    def unfinished(self) -> bool:
        return self._writing is not None

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        super().new_file(*args, **kwargs)
        self._count += 1
        self._writing = self._open_files.enter_context((self._folder / str(self._count)).open("wb"))

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        assert self._writing is not None
        if start + len(raw_data) > LIMITS.file_bytes:
            raise Rejected(413, past_limit(f"The size of {self.file_name} in bytes", "file_bytes"), self.field_name)
        require_space(self._folder, len(raw_data))
        self._writing.write(raw_data)

    def file_complete(self, file_size: int) -> SpooledFile:
        self._open_files.close()
        self._writing = None
        return SpooledFile(str(self.file_name), self._folder / str(self._count), file_size)
