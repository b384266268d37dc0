"""Reading exports as their recipients would."""

import hashlib
import io
import json
import zipfile

from pypdf import PdfReader

from confirm_app.actions import signoff
from confirm_app.actions.reports import export_package, export_pdf
from confirm_app.evidence.signing import SigningKey
from confirm_app.evidence.verification import verify_package
from tests.support.users import PASSWORD

FORGERS_KEY = SigningKey(b"not the laboratory's")


def content(download):
    with download.file:
        return download.file.read()


def pages(data):
    """Each page's text, on one line."""
    return [" ".join(page.extract_text().replace("\u200b", "").split()) for page in PdfReader(io.BytesIO(data)).pages]


def text_of(download):
    return " ".join(pages(content(download)))


def report_text(actor, batch, sample=None):
    injection = batch.injections.get(name=sample) if sample else None
    return text_of(export_pdf(actor=actor, batch=batch, injection=injection))


def reopen(supervisor, batch, *names, reason="A second look."):
    injections = list(batch.injections.filter(name__in=names))
    signoff.amend(actor=supervisor, batch=batch, reason=reason, password=PASSWORD, injections=injections)
    batch.refresh_from_db()


def unpacked(actor, batch):
    with zipfile.ZipFile(io.BytesIO(content(export_package(actor=actor, batch=batch)))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(files, folder, *, renew_manifest=False, sign=True):
    """With `renew_manifest`, as a forger would pack it who knows how the manifest is made, and signs with any key."""
    if renew_manifest:
        key = FORGERS_KEY if sign and "manifest.sig" in files else None
        files = {**files, "signer.pem": key.public_pem} if key else files
        manifest = json.loads(files["manifest.json"])
        manifest["files"] = {
            name: {"sha256": hashlib.sha256(data).hexdigest(), "size": len(data)}
            for name, data in files.items()
            if name not in ("manifest.json", "manifest.sig")
        }
        files = {**files, "manifest.json": json.dumps(manifest).encode()}
        files |= {"manifest.sig": key.sign(files["manifest.json"])} if key else {}
    with zipfile.ZipFile(folder / "package.zip", "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return folder / "package.zip"


def differences(files, folder, **options):
    return verify_package(packed(files, folder, **options)).differences
