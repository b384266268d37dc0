import csv
import io

import openpyxl
import pytest

from confirm_app.engine.errors import InputError


def delimited(rows, separator=",", newline="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline, quoting=quoting).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def refusal(read, content, **options):
    with pytest.raises(InputError) as caught:
        read(content.encode() if isinstance(content, str) else content, **options)
    return caught.value
