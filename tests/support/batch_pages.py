"""Reading a batch's pages as the test client gets them, and sending a batch in the browser."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

JSON = {"Accept": "application/json"}
MARKUP = '<img src=x onerror="alert(1)">'


def logged_in(client, user):
    client.force_login(user)
    return client


def texts(response, path):
    """The text of each element that an XPath finds."""
    return [" ".join(element.text_content().split()) for element in html.fromstring(response.text).xpath(path)]


def text(response):
    return texts(response, "//main")[0]


def form_values(response, path):
    """What a browser would send of the form that an XPath finds."""
    return dict(html.fromstring(response.text).xpath(path)[0].form_values())


def map_of(response):
    """Each cell's label, by injection name and analyte."""
    page = html.fromstring(response.text)
    data = json.loads(page.get_element_by_id("map-cells").text)
    names, analytes = page.xpath("//tbody//span[@class='name']/text()"), page.xpath("//thead//a/@title")
    return {
        (name, analyte): data["looks"][cell[1]]["label"]
        for name, row in zip(names, data["rows"], strict=True)
        for analyte, cell in zip(analytes, row, strict=True)
        if cell
    }


def query_count(client, address):
    client.get(address)  # the first request of a session also notes its time
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200
    return len(queries)


def as_upload(path, name=None):
    return SimpleUploadedFile(name or path.name, path.read_bytes())


def import_method(site, folder, name):
    """Stores the folder's method.csv in a running site, and returns the version's id."""
    site.create_user("analyst")
    return site.python(f"""
        from pathlib import Path
        from confirm_app.actions.methods import create_method
        from confirm_app.engine.method import Method
        from confirm_app.models import User
        from confirm_app.readers.methods import read_analytes
        definition = Method("wada-td2023idcr", read_analytes(Path({str(folder)!r}, "method.csv")))
        result = create_method(actor=User.objects.get(username="analyst"), name={name!r}, definition=definition).pk
    """)


def send_batch(page, site, version_id, paths):
    page.goto(f"{site.url}/batches/new/?version={version_id}")
    page.get_by_label("Batch name").fill("Simulated run")
    page.set_input_files("input[type=file]", paths)
    page.get_by_role("button", name="Upload").click()


def verdicts_on_map(page):
    """Waits for the map. Gives file, analyte and verdict of each cell that has a verdict, sorted."""
    page.wait_for_selector(".map[data-ready-ms]")
    cells = page.eval_on_selector_all(
        ".map td a:not(.measured, .no_peak)",
        """(links) => links.map((link) => [
            link.closest("tr").querySelector(".name").title.match(/\\(([^(]*)\\)$/)[1],
            link.closest("table").rows[0].cells[link.parentElement.cellIndex].firstChild.title,
            link.classList[0],
        ])""",
    )
    return sorted(cells)
