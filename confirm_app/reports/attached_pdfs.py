"""Reading PDFs that other programs made, and laying their pages onto ours."""

import ctypes
import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

MAX_PAGES = 300  # of one file
_FRAME = 51, 62, 493, 680  # left, bottom, width and height of the room on our page, in points
_ONE_AT_A_TIME = threading.RLock()  # PDFium has no locks of its own


class UnreadablePdf(Exception):
    """Says why, in a sentence."""


def is_pdf(path: Path) -> bool:
    with path.open("rb") as file:
        return b"%PDF-" in file.read(1024)


def texts_of(path: Path) -> list[str]:
    """Of its properties, its bookmarks and each page, with what was filled in or noted there."""
    with _opened(path) as document:
        if document.count_attachments():
            raise UnreadablePdf("Other files are embedded in it.")
        notes = [note for page in document for note in _notes(page)]
        notes += [bookmark.get_title() for bookmark in document.get_toc()]
        pages = (page.get_textpage().get_text_range() for page in _flat_pages(document))
        return [*document.get_metadata_dict().values(), *notes, *pages]


def page_count(path: Path) -> int:
    with _opened(path) as document:
        if len(document) > MAX_PAGES:
            raise UnreadablePdf(f"It has more than {MAX_PAGES} pages.")
        return sum(1 for _ in _flat_pages(document))


def with_pages_of(ours: bytes, paths: Sequence[Path]) -> bytes:
    """`ours` must end with an empty page for each of theirs. Only what is drawn is taken over: no script or link."""
    counts, written = sum(map(page_count, paths)), io.BytesIO()
    with _ONE_AT_A_TIME, closing(pdfium.PdfDocument(ours)) as target:
        place = len(target) - counts
        for path in paths:
            with _opened(path) as source:
                for index, page in enumerate(_flat_pages(source)):
                    _lay(source.page_as_xobject(index, target), page.get_size(), target[place])
                    place += 1
        target.save(written)
    return written.getvalue()


def _lay(content: pdfium.PdfXObject, size: tuple[float, float], page: pdfium.PdfPage) -> None:
    """As large as fits but never enlarged, at the top of the frame. A wide page is turned."""
    (left, bottom, room_across, room_up), (width, height) = _FRAME, size
    matrix = pdfium.PdfMatrix()
    if width > height and width > room_across:
        matrix, width, height = matrix.rotate(90, ccw=True).translate(height, 0), height, width
    scale = min(room_across / width, room_up / height, 1)
    drawn = content.as_pageobject()
    place = left + (room_across - width * scale) / 2, bottom + room_up - height * scale
    drawn.transform(matrix.scale(scale, scale).translate(*place))
    page.insert_obj(drawn)
    page.gen_content()


def _notes(page: pdfium.PdfPage) -> Iterator[str]:
    """A comment's text is in the file even where it is not drawn."""
    for index in range(pdfium_c.FPDFPage_GetAnnotCount(page)):
        note = pdfium_c.FPDFPage_GetAnnot(page, index)
        size = pdfium_c.FPDFAnnot_GetStringValue(note, b"Contents", None, 0)
        text = (ctypes.c_ushort * (size // 2))()
        pdfium_c.FPDFAnnot_GetStringValue(note, b"Contents", text, size)
        pdfium_c.FPDFPage_CloseAnnot(note)
        yield bytes(text).decode("utf-16-le", "replace")
    page.close()


def _flat_pages(document: pdfium.PdfDocument) -> Iterator[pdfium.PdfPage]:
    """Form fields, stamps and notes become part of the page, which must then be loaded again."""
    for index in range(len(document)):
        with closing(document[index]) as page:
            pdfium_c.FPDFPage_Flatten(page, pdfium_c.FLAT_NORMALDISPLAY)
        with closing(document[index]) as page:
            yield page


@contextmanager
def _opened(path: Path) -> Iterator[pdfium.PdfDocument]:
    with _ONE_AT_A_TIME:
        try:
            with closing(pdfium.PdfDocument(path)) as document:
                document.init_forms()
                yield document
        except pdfium.PdfiumError as error:
            is_locked = error.err_code in (pdfium_c.FPDF_ERR_PASSWORD, pdfium_c.FPDF_ERR_SECURITY)
            raise UnreadablePdf("It is protected by a password." if is_locked else "It is damaged.") from error
