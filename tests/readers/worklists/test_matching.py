import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.readers.worklists import match_files


def entries(*files, names="ABCDEF"):
    return [SequenceEntry(i + 1, file, names[i], "sample") for i, file in enumerate(files)]


@pytest.mark.parametrize("listed", ["run_0.1", "RUN_0.1.d", "D:\\Data\\run_0.1.raw", "run_0.1.d\\", "run_0.1.mzML"])
@pytest.mark.parametrize("file", ["run_0.1.mzML", "Run_0.1.mzml.gz", "batch/run_0.1.CDF"])
def test_extension_case_and_folder_do_not_matter(listed, file):
    assert match_files(entries(listed), ["run_0.2.mzML", "run_0.10.mzML", "run_0.mzML", file]) == [file]


def test_an_exact_name_comes_first_and_a_file_serves_once():
    assert match_files(entries("a.mzXML", "a.mzML", "b"), ["a.mzML"]) == [None, "a.mzML", None]


def test_folders_tell_equal_names_apart():
    listed = entries("C:\\x\\day1\\a.d", "C:\\x\\day2\\a.d")
    assert match_files(listed, ["day2/a.mzML", "day1/a.mzML"]) == ["day1/a.mzML", "day2/a.mzML"]


def test_samples_of_one_wiff_file_are_matched_by_name():
    listed = entries(*["day/set"] * 4, names=["S 1", "S 1/10", "S-1.5x", "S 2"])
    files = ["set-S 1_10.mzML", "S-1.5x.mzML", "set-S 1.mzML"]
    assert match_files(listed, files) == ["set-S 1.mzML", "set-S 1_10.mzML", "S-1.5x.mzML", None]


@pytest.mark.parametrize(
    ("listed", "files", "message"),
    [
        (entries("a"), ["a.mzML", "a.mzXML"], "injection 1: 'a' could be 'a.mzML' or 'a.mzXML'"),
        (entries("a.d", "a.raw"), ["a.mzML"], "injections 1, 2: each of them names 'a.mzML'"),
        (entries("a", "a"), ["a.mzML"], "injections 1, 2: each of them names 'a.mzML'"),
        (entries("set", "set", names="SS"), ["set-S.mzML"], "injections 1, 2"),
    ],
)
def test_an_ambiguous_match_is_refused(listed, files, message):
    with pytest.raises(InputError, match=message):
        match_files(listed, files)
