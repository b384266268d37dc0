"""One sample in two batches, among other clients whose names have got into every place that they can. Simulated."""

import io
import re
import zipfile

import typst
from pypdf import PdfReader

from confirm_app import storage
from confirm_app.actions import review
from confirm_app.actions.batches import describe_batch
from confirm_app.actions.documentation import export_sample_package
from confirm_app.actions.files import replace_file
from confirm_app.actions.joining import join_samples
from confirm_app.actions.reinjections import replace_injection
from confirm_app.actions.sample_files import attach_to_sample
from confirm_app.actions.withdrawing import withdraw_injection
from confirm_app.engine.table import LeftOut
from confirm_app.queries.samples import sample_of
from tests.support.batches import WADA, approved, corrected, processed, review_all
from tests.support.recordings import Eluting, uploaded
from tests.support.reports import content
from tests.support.signing import ANALYTE, IONS, PRESENT, edited, ours

OUR_ID = "URINE-7001"
BLANK = "Blank after Case 26-0417"
SECRETS = ("26-0417", "Red Rum", "Red_Rum", "LIMS-90210", "Shergar", "Seabiscuit", "FAR-55123")


def scaled(factor):
    return [Eluting(6, {ion: percent * factor for ion, percent in IONS.items()})]


def pdf_of(*pages):
    return typst.compile("\n#pagebreak()\n".join(pages).encode())


def attached(actor, sample, name, data, description=""):
    return attach_to_sample(actor=actor, sample=sample, upload=(name, io.BytesIO(data)), description=description)


def hearing(analyst, supervisor):
    """The sample's row, and its two approved batches. "Ours first" follows a huge peak, and is replaced."""
    injected = {"Negative": [], "Case 26-0417": scaled(3), BLANK: [], "Red Rum": scaled(400), "Ours first": PRESENT}
    injected |= {"Rinse": [], "Shergar": scaled(7), "Ours again": PRESENT, "Positive": PRESENT, "Reference": PRESENT}
    first = uploaded(analyst, WADA, [ANALYTE], "srm", injected)
    ids = {"Ours first": OUR_ID, "Ours again": OUR_ID, "Red Rum": "LIMS-90210"}
    edited(analyst, first, {name: {"sample_id": each} for name, each in ids.items()} | {"Rinse": {"role": "wash"}})
    _name_in_header(analyst, first, "Positive", "D:\\Data\\Red_Rum\\control.raw")
    withdraw_injection(actor=analyst, injection=first.injections.get(name="Case 26-0417"), why="26-0417 leaked")
    describe_batch(actor=analyst, batch=processed(first), name="Red Rum and more", material_lot="Left from Shergar")
    second = uploaded(
        analyst, WADA, [ANALYTE], "srm", {"Seabiscuit": scaled(5), "Ours later": scaled(1.1), "Reference": scaled(1.2)}
    )
    edited(analyst, second, {"Ours later": {"sample_id": OUR_ID}})
    uploaded(analyst, WADA, [ANALYTE], "srm", {"FAR-55123": scaled(2)})
    early, again = (first.injections.get(name=name) for name in ("Ours first", "Ours again"))
    sample, other = (sample_of(each).head for each in (early, second.injections.get(name="Ours later")))
    join_samples(actor=analyst, sample=sample, other=other, why="Seabiscuit's owner confirms it")
    replace_injection(actor=analyst, injection=again, replaces=early, reason="Carry-over from red rum")
    corrected(analyst, ours(processed(first), "Ours again"), left_out=[LeftOut(2, "Noisy, as in LIMS-90210")])
    corrected(analyst, ours(first, "Shergar"), left_out=[LeftOut(1, "A reason of its own")])
    review.comment_on_result(actor=analyst, result=ours(first, "Reference"), text="Also used for FAR-55123")
    attached(analyst, sample, "custody.pdf", pdf_of("Seal unbroken", "Kept frozen"), "Came with Shergar")
    attached(analyst, sample, "screening.pdf", pdf_of(f"{OUR_ID} suspect", "Seabiscuit clean"))
    attached(analyst, sample, "list.txt", "Shergar".encode("utf-16"))
    review_all(analyst, processed(second))
    for batch in (first, second):
        approved(analyst, supervisor, processed(batch))
    return sample, first, second


def _name_in_header(actor, batch, name, path):
    injection = batch.injections.get(name=name)
    text = re.search(r"<mzML.*</mzML>", storage.local_path(injection.sha256).read_text(), re.DOTALL)[0]
    text = text.replace("</fileContent>", f'<userParam name="path" value="{path}"/></fileContent>')
    replace_file(actor=actor, injection=injection, upload=("control.mzML", io.BytesIO(text.encode())), why="Exported")
    processed(batch)


def files_of(actor, sample):
    with zipfile.ZipFile(io.BytesIO(content(export_sample_package(actor=actor, sample=sample)))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def every_byte(files):
    """Each file's name and content, and of a PDF also each object and stream unpacked, and its text."""
    for name, data in files.items():
        yield name, name.encode() + b"\n" + data
        if data.startswith(b"%PDF"):
            reader = PdfReader(io.BytesIO(data))
            objects = [reader.get_object(number) for number in range(1, reader.trailer["/Size"])]
            streams = (each.get_data() for each in objects if hasattr(each, "get_data"))
            text = " ".join(" ".join(page.extract_text().replace("\u200b", "").split()) for page in reader.pages)
            yield name, b"\n".join([repr(objects).encode(), text.encode(), *streams])
