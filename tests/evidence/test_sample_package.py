"""One sample's package tells nothing of any other sample, and verifies all the same. The data are simulated."""

import hashlib
import io
import json
import re
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from confirm_app.engine.errors import InputError
from confirm_app.evidence.verification import verify_package
from confirm_app.models import AuditEvent, Injection
from confirm_app.queries.samples import sample_of
from tests.evidence.test_intact import linked  # noqa: F401
from tests.evidence.test_tampering import edit, swap
from tests.support.hearing import OUR_ID, SECRETS, every_byte, files_of, hearing
from tests.support.reports import differences, packed, pages, unpacked

_made = SimpleNamespace()


@pytest.fixture
def made(analyst, supervisor):
    if not vars(_made):
        sample, first, _ = hearing(analyst, supervisor)
        others = Injection.on_record.filter(role__in=("sample", "wash")).exclude(sample_id=OUR_ID)
        secrets = [*SECRETS, "A reason of its own"]
        for other in others:
            secrets += [other.sha256[:16], other.store_sha256[:16]]
            for result in other.results.all():
                peak = result.current.outcome.peak
                secrets += [result.digest[:16], *(repr(ion.area) for ion in (peak.ions if peak else ()) if ion)]
        events = list(AuditEvent.objects.filter(batch_id=first.pk).values_list("sequence", "hash"))
        signed = first.submissions.get().digest
        files, whole = files_of(analyst, sample), unpacked(analyst, first)
        folder = f"batches/{first.pk}/"
        vars(_made).update(files=files, whole=whole, secrets=secrets, events=events, signed=signed, folder=folder)
    return SimpleNamespace(**vars(_made) | {"files": dict(_made.files)})


def leaks(files, secrets):
    spellings = {(secret, secret.lower().encode(code)) for secret in secrets for code in ("utf-8", "utf-16-le")}
    return {(name, secret) for name, data in every_byte(files) for secret, each in spellings if each in data.lower()}


def test_no_other_sample_is_in_any_byte(made):
    assert leaks(made.files, made.secrets) == set()
    records = {name: data for name, data in made.whole.items() if not name.endswith(".pdf")}
    assert {secret for _, secret in leaks(records, SECRETS)} == set(SECRETS)  # the search can find them
    injections = json.loads(made.files[made.folder + "batch.json"])["shots"]
    hidden = [injection for injection in injections if injection["name"] == "Withheld"]
    assert [(injection["role"], injection["file"]) for injection in hidden] == [
        ("sample", ""),
        ("wash", ""),
        ("sample", ""),
    ]
    assert b"over 100 times this signal" in made.files[made.folder + "results/005.jsonl"]


def test_a_file_that_names_another_sample_is_given_by_its_hash(made):
    control = hashlib.sha256(made.whole["data/009_control.mzML"]).hexdigest()
    assert control in json.loads(made.files[made.folder + "withheld.json"])["files"]
    data = sorted(int(name.rpartition("/")[2][:3]) for name in made.files if name.startswith(made.folder + "data/"))
    assert data == [1, 3, 5, 8, 10]
    stated = json.loads(made.files["sample.json"])["attached"]
    assert [file["name"] for file in stated if file.get("withheld")] == ["screening.pdf", "list.txt"]
    assert [name.partition("_")[2] for name in made.files if name.startswith("attached/")] == ["custody.pdf"]


def test_it_verifies_alone_and_against_the_whole_batch(made, tmp_path):
    (tmp_path / "whole").mkdir()
    path, whole, out = packed(made.files, tmp_path), packed(made.whole, tmp_path / "whole"), io.StringIO()
    call_command(
        "verify_package", str(path), "--batch", str(whole), "--format", "json", stdout=out, stderr=io.StringIO()
    )
    found = json.loads(out.getvalue())
    assert (found["differences"], found["other_engines"]["differences"]) == ([], [])
    assert (found["results_recomputed"], found["conclusions_derived"], found["signatures"]) == (6 + 2, 1, 4)
    assert len(found["batches_compared"]) == 1 and any("from its traces" in note for note in found["notes"])
    events = [json.loads(line) for line in made.files[made.folder + "audit.jsonl"].splitlines()]
    assert set(made.events) <= {(event["sequence"], event["hash"]) for event in events}
    with pytest.raises(InputError, match="only a sample's package"):
        verify_package(whole, batches=[path])


def test_a_linked_technique_is_recomputed_without_the_other_batchs_samples(analyst, linked, tmp_path):  # noqa: F811
    files = files_of(analyst, sample_of(linked.injection).head)
    assert any(name.startswith("linked/") for name in files) and leaks(files, ["Sample 002", "sample_002"]) == set()
    assert differences(files, tmp_path) == []


def _conclusion(**values):
    return edit("sample.json", lambda sample: sample["record"]["conclusions"][0].update(values))


def _drop(name):
    return edit("sample.json", lambda sample: sample["record"][name].clear())


@pytest.mark.parametrize(
    ("tamper", "named"),
    [
        (lambda _: _conclusion(verdict="not_detected"), "is not the one that was signed"),
        (lambda _: _drop("reinjections"), "replaced_by is recorded as"),
        (lambda _: _drop("conclusions"), "has no conclusion of analyte"),
        (lambda _: swap("sample.json", b"Carry-over", b"Broken vial"), "was replaced for this reason"),
        (lambda _: edit("sample.json", lambda sample: sample["attached"].pop()), "which files are attached"),
        (lambda f: swap(f + "results/008.jsonl", b'"identified"', b'"indicated"'), "does not match the digest signed"),
        (lambda f: swap(f + "results.csv", b",Ours again,Carry", b",,Carry"), "which results are replaced"),
        (lambda f: edit(f + "withheld.json", lambda w: w["injections"].append(3)), "on which results may depend"),
        (lambda f: edit(f + "withheld.json", lambda w: w["excerpts"].clear()), "does not match the digest that was"),
        (lambda f: lambda files: files.update({f + "note.txt": b""}), "no record of the package refers to it"),
    ],
)
def test_a_change_is_named_even_if_the_package_is_signed_anew(made, tmp_path, tamper, named):
    tamper(made.folder)(made.files)
    assert named in " ".join(differences(made.files, tmp_path, renew_manifest=True))


def test_only_the_whole_batch_shows_a_false_excerpt(made, tmp_path):
    path = next(name for name in made.files if name.startswith(made.folder + "signed/"))
    swap(path, b'"accepted"', b'"flagged"')(made.files)
    edit(made.folder + "audit.jsonl", lambda events: events.remove(next(e for e in events if "action" not in e)))(
        made.files
    )
    (tmp_path / "whole").mkdir()
    forged, whole = packed(made.files, tmp_path, renew_manifest=True), packed(made.whole, tmp_path / "whole")
    found = verify_package(forged, batches=[whole]).differences
    assert len(found) == 2 and "is in only one of" in found[0] and "is not a true excerpt" in found[1]


def test_the_documentation_has_every_part_with_its_page_and_bookmark(made):
    data = made.files["documentation.pdf"]
    found, reader = pages(data), PdfReader(io.BytesIO(data))
    assert all(f"Page {number} of {len(found)}" in page for number, page in enumerate(found, 1))
    assert all("SIMULATED DATA" in page and "DRAFT" not in page for page in found)
    chapters = [each for each in reader.outline if not isinstance(each, list)][1:]
    assert len(chapters) == 2 + 2 + 3 + 1
    for chapter in chapters:
        page, title = reader.get_destination_page_number(chapter), chapter.title.partition(" ")[2]
        assert title in found[page] and re.search(rf"{re.escape(title)}[ .]+{page + 1}\b", found[1])
    expected = [
        *("Identified: Analyte", "Ours again replaces Ours first", "Carry-over from [another sample]", made.signed),
        *("Replaced by Ours again", "Signed the approval", "Ions, m/z", "The standard", "1 other sample"),
        *("Analyte in Positive control (injection 9)", "Analyte in Negative control (injection 1)", "Ours later"),
        *("Allowed ratio", "Changes and remarks", "Withheld. It contains data or the name of another sample."),
    ]
    assert [words for words in expected if words not in " ".join(found)] == []
    assert "Seal unbroken" in found[-2] and "Kept frozen" in found[-1] and "custody.pdf, page 2 of 2" in found[-1]
