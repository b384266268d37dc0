import gzip
import shlex

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.readers.data import looks_like_data, summarize, vendor_advice
from tests.support.data_files import andi, mzml, mzxml
from tests.support.data_files.reading import read, refusal, saved

WHOLE = {
    "mzML": mzml.document(*(mzml.spectrum(time, {100: 1}) for time in (1, 2))).encode().strip(),
    "indexed": mzml.document(mzml.chromatogram(300, 100, [1], [1]), indexed=True).encode().strip(),
    "mzXML": mzxml.document(mzxml.scan(1, "PT1S", {100: 1})).encode().strip(),
    "netCDF": andi.document([1], [{100: 1}]),
}
WHOLE["gzip"] = gzip.compress(WHOLE["mzML"])


@pytest.mark.parametrize("kind", WHOLE)
def test_formats_are_known_by_content(tmp_path, kind):
    path = saved(tmp_path, WHOLE[kind], "sample.raw")
    assert looks_like_data(path)
    assert vendor_advice(path.name, path) is None
    assert read(tmp_path, WHOLE[kind])


@pytest.mark.parametrize("kind", WHOLE)
def test_a_file_cut_anywhere_is_refused(tmp_path, kind):
    whole = WHOLE[kind]
    between_records = [whole.find(end) + len(end) for end in (b"</spectrum>\n", b"</run>") if end in whole]
    for length in [*range(200, len(whole), 37), *between_records, len(whole) - 1]:
        assert "cut short" in refusal(tmp_path, whole[:length]), length


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The file is empty"),
        (b"analyte,mz\nA,100\n", "not mzML, mzXML or ANDI netCDF"),
        (b"<html><body>mzML</body></html>", "not mzML"),
        (b"<!-- <mzML> --><TraML/>", "not mzML"),
        (bytes(5000), "not mzML"),
        (b'<?xml version="1.0"?><mzData version="1.05">', "This is mzData"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"CDF\x05" + bytes(40), "classic netCDF"),
        (b"PK\x03\x04", "zip file"),
        (b"7z\xbc\xaf\x27\x1c", "Unpack it"),
        (b"\x1f\x8b" + bytes(40), "gzip file is damaged"),
        (WHOLE["mzML"] + WHOLE["mzML"], "XML is damaged"),
        (WHOLE["mzML"][:-900] + bytes(900), "XML is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_foreign_content(tmp_path, content, cause):
    assert cause in refusal(tmp_path, content)


@pytest.mark.parametrize(("name", "cause"), [("absent.mzML", "does not exist"), (".", "a folder")])
def test_no_file(tmp_path, name, cause):
    assert not looks_like_data(tmp_path / name)
    with pytest.raises(InputError, match=cause):
        summarize(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "vendor", "converted"),
    [
        ("QC 1.RAW", "Thermo", "QC 1.RAW"),
        ("batch.wiff", "SCIEX", "batch.wiff"),
        ("batch.wiff.scan", "SCIEX", "batch.wiff"),
        ("run.lcd", "Shimadzu", "run.lcd"),
        ("day 1\\urine.d\\AcqData\\MSScan.bin", "Agilent", "urine.d"),
        ("50% MeOH.raw", "Thermo", "50% MeOH.raw"),
        ("-1 [a].raw", "Thermo", "./-1 ?a?.raw"),
        ("urine.raw/_FUNC001.DAT", "Waters", "urine.raw"),
    ],
)
def test_vendor_files_get_their_command(name, vendor, converted):
    advice = vendor_advice(name)
    assert vendor in advice
    assert f'msconvert "{converted}" --mzML --zlib --simAsSpectra' in advice


def test_a_shell_gives_the_command_the_name_as_it_is():
    name = 'a"$(x) `y`.raw'
    assert shlex.split(vendor_advice(name).partition("ProteoWizard: ")[2])[1] == name


def test_a_chemstation_folder_is_to_be_exported_unless_masshunter_wrote_it(tmp_path):
    folder = tmp_path / "urine.D"
    folder.mkdir()
    (folder / "DATA.MS").touch()
    for advice in (vendor_advice("urine.D/data.ms"), vendor_advice(folder.name, folder)):
        assert "ANDI netCDF" in advice and "msconvert" not in advice
    (folder / "AcqData").mkdir()
    assert "msconvert" in vendor_advice(folder.name, folder)


@pytest.mark.parametrize(("name", "vendor"), [("urine.d", "Agilent"), ("urine.raw", "Waters")])
def test_vendor_folders(tmp_path, name, vendor):
    (tmp_path / name).mkdir()
    with pytest.raises(InputError, match=f'{vendor}.*msconvert "{name}"'):
        summarize(tmp_path / name)


def test_a_renamed_thermo_file_is_known_by_its_signature(tmp_path):
    assert 'msconvert "run.raw"' in refusal(tmp_path, b"\x01\xa1" + "Finnigan".encode("utf-16-le") + bytes(99))


def test_files_that_msconvert_cannot_read_are_to_be_exported():
    assert "ANDI netCDF" in vendor_advice("run.qgd")
    assert vendor_advice("notes.txt") is None
