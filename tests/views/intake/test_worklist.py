import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from confirm_app.readers.worklists import read_worklist
from tests.support.batch_pages import MARKUP, as_upload, form_values, text, texts
from tests.support.shared import shared_path

ENTRIES = "//section[header/h2='Injections in this worklist']//tbody/tr"
XCALIBUR = b"""Bracket Type=4,,,
Sample Type,File Name,Sample ID,Sample Name,Path
Unknown,blank_1,,Blank,D:\\Data
Std Bracket,reference,,Mix A,D:\\Data
Unknown,sample_001,007,Horse,D:\\Data
Unknown,never_run,008,Hound,D:\\Data
"""


def attach(client, batch, content):
    """Returns the address of the preview."""
    client.post(f"{batch.path}files/", {"files": SimpleUploadedFile("run.csv", content)})
    return f"{batch.path}worklists/{batch.attachments.get().pk}/"


def save(client, batch, **command):
    form = form_values(client.get(f"{batch.path}injections/"), "//form[@data-roles]")
    return client.post(f"{batch.path}injections/save/", form | command)


def test_a_vendors_worklist_is_previewed_with_its_guesses_and_gaps(client, filled):
    page = client.get(attach(client, filled, XCALIBUR))
    assert "Thermo Xcalibur" in text(page) and "guessed role: blank_2.mzML, negative_control.mzML" in text(page)
    assert texts(page, f"{ENTRIES}/td[4]") == [f"{role} Guessed" for role in ("Blank", "Reference", "Sample", "Sample")]
    assert texts(page, f"{ENTRIES}/td[6]") == ["blank_1.mzML", "reference.mzML", "sample_001.mzML", "None matches"]


def test_rows_without_a_file_are_removed_together(client, filled):
    attach(client, filled, XCALIBUR + b"Unknown,nor_this,009,Hare,D:\\Data\n")
    save(client, filled, remove="awaiting")
    assert [i.name for i in filled.injections.all()] == ["Blank", "Mix A", "Horse", "blank_2", "negative_control"]


def test_unknown_columns_are_mapped_by_hand(client, filled):
    address = attach(client, filled, b"Probe;Datei;Art\nPferd;sample_001;sample\nMischung;reference;reference\n")
    assert "No worklist was recognized" in text(client.get(f"{filled.path}injections/"))
    assert client.post(address).status_code == 400
    mapped = f"{address}?column-name=0&column-file=1&column-role=2"
    assert len(texts(client.get(mapped), ENTRIES)) == 2
    client.post(mapped)
    rows = filled.injections.values_list("name", "file_name", "role", "role_guessed")[:2]
    assert list(rows) == [
        ("Pferd", "sample_001.mzML", "sample", False),
        ("Mischung", "reference.mzML", "reference", False),
    ]


def test_a_column_headed_sample_gives_the_names(client, filled):
    attach(client, filled, b"Sample,File\nHorse,sample_001\n")
    assert filled.injections.first().name == "Horse"


def test_all_faults_are_listed_and_prevent_the_start_until_the_worklist_is_set_aside(client, filled):
    content = f"order,file,name,role\nfirst,blank_1.mzML,A,blank\n2,reference.mzML,{MARKUP},umpire\n"
    page = client.get(attach(client, filled, content.encode()))
    assert [fault.split(":")[0] for fault in texts(page, "//ul[@class='faults']/li")] == ["Row 2, order", "Row 3, role"]
    assert not texts(page, "//img[@src='x']")
    assert save(client, filled, do="start").status_code == 400
    client.post(f"{filled.path}worklists/none/")
    assert save(client, filled, do="start").url == filled.path


@pytest.mark.parametrize("query", ["column-file=99", "column-file=x", "column-zz=-1"])
def test_an_impossible_mapping_is_a_fault(client, filled, query):
    assert texts(client.get(f"{attach(client, filled, XCALIBUR)}?{query}"), "//ul[@class='faults']/li")


def test_a_started_batch_takes_no_worklist(client, filled):
    address = attach(client, filled, XCALIBUR)
    save(client, filled, do="start")
    assert client.post(address).status_code == 409


@pytest.mark.parametrize(
    ("file", "converted"),
    [
        ("xcalibur_sequence_reduced.csv", lambda entry: f"{entry.file}.mzML"),
        ("masshunter_quant_batch_table.csv", lambda entry: entry.file.replace(".d", ".mzML")),
        ("analyst_batch.txt", lambda entry: f"150805_chemoCLim01-{entry.name}.mzML"),
    ],
)
def test_files_that_come_one_by_one_find_their_rows_in_a_real_worklist(client, draft, folder, file, converted):
    path = shared_path(f"data/lists/{file}")
    client.post(f"{draft.path}files/", {"files": as_upload(path)})
    entries = read_worklist(path)
    for entry in entries[-3:]:
        client.post(f"{draft.path}files/", {"files": as_upload(folder / "reference.mzML", converted(entry))})
    assert draft.injections.count() == len(entries)
    assert [i.name for i in draft.injections.filter(status="uploaded")] == [entry.name for entry in entries[-3:]]
