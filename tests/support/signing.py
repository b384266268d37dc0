"""Ways to change a batch, and what its signer is then shown."""

import io

from lxml import html
from msgspec.structs import replace

from confirm_app import storage
from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.files import replace_file
from confirm_app.actions.injections import update_injections
from confirm_app.actions.methods import add_method_version
from confirm_app.actions.reports import export_pdf
from confirm_app.engine.method import Analyte, Ion
from confirm_app.queries.sample_signing import with_their_samples
from tests.support.batches import processed, result_of, submitted
from tests.support.recordings import Eluting
from tests.support.reports import content, pages

IONS = {(300, 240): 100, (300, 180): 60, (300, 120): 30}
ANALYTE = Analyte("Analyte", [Ion(mz, precursor) for precursor, mz in IONS], 6.0)
PRESENT = [Eluting(6, IONS)]


def ours(batch, name="Ours"):
    return result_of(batch, name, "Analyte")


def alone(analyst, batch, name="Ours"):
    return submitted(analyst, batch, with_their_samples([batch.injections.get(name=name)], batch.injections.all()))


def shown(client, user, path, element="account"):
    """The text of that element of the page, on one line; empty if there is none."""
    client.force_login(user)
    page = client.get(path)
    assert page.status_code == 200
    return text_in(page, element)


def text_in(page, element):
    return " ".join(" ".join(html.fromstring(page.text).xpath(f"//*[@id='{element}']//text()")).split())


def first_page(actor, batch, sample=None):
    injection = batch.injections.get(name=sample) if sample else None
    return pages(content(export_pdf(actor=actor, batch=batch, injection=injection)))[0]


def file_of(batch, name, as_name):
    return as_name, io.BytesIO(storage.local_path(batch.injections.get(name=name).sha256).read_bytes())


def given_file_of(actor, batch, name, source, why="Injected again"):
    upload = file_of(batch, source, f"{batch.changes.count()} again.mzML")
    replace_file(actor=actor, injection=batch.injections.get(name=name), upload=upload, why=why)
    return processed(batch)


def edited(actor, batch, changes, why="Mislabelled"):
    """`changes` gives each injection's new values, by its name."""
    by_id = {batch.injections.get(name=name).pk: values for name, values in changes.items()}
    update_injections(actor=actor, batch=batch, changes=by_id, why=why)
    return processed(batch)


def new_version(actor, batch, **changes):
    version = batch.method_version
    return add_method_version(actor=actor, method=version.method, definition=replace(version.definition, **changes))


def reprocessed(actor, batch, version=None, why="A second try"):
    reprocess_batch(actor=actor, batch=batch, method_version=version, why=why)
    return processed(batch)


def without_ion(actor, batch, name, position):
    analytes = [
        replace(one, ions=one.ions[:position] + one.ions[position + 1 :]) if one.name == name else one
        for one in batch.method_version.definition.analytes
    ]
    return new_version(actor, batch, analytes=analytes)
