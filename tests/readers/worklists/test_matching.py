import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.readers.worklists import match_files, match_originals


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


def test_a_repeated_sample_takes_the_number_that_msconvert_gives_it():
    listed = entries(*["day.wiff"] * 5, names=["Blank", "day 7", "Blank", "day 7", "Blank"])
    files = ["day-Blank.mzML", "day 7.mzML", "day-Blank (2).mzML", "day 7 (2).mzML", "day-Blank (3).mzML"]
    assert match_files(listed, sorted(files)) == files
    assert match_files(listed, files[2:]) == [None, None, *files[2:]]
    assert match_files(listed[2:], files[4:], taken=files[:2], partial=True) == [None, None, files[4]]


def test_a_wiff_files_row_takes_its_only_sample_unless_it_names_another():
    assert match_files(entries("B1.wiff", names=["B1"]), ["B1-S1.mzML", "B10-S1.mzML"]) == ["B1-S1.mzML"]
    assert match_files(entries("B1.wiff", names=["B1"]), ["B1-S1.mzML", "B1-S2.mzML"]) == [None]
    assert match_files(entries("B1.wiff", names=["S2"]), ["B1-S1.mzML"]) == [None]


def test_rows_find_the_vendors_files_that_hold_them():
    listed = entries("day", "D:\\day.wiff", "day-S3.mzML", "day.raw", "qc.mzML", "day-2.raw")
    assert match_originals(listed, ["day.wiff", "day.raw", "QC.d"]) == [*["day.wiff"] * 3, "day.raw", "QC.d", None]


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
