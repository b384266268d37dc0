"""A sample's report names no other injection, and its signer sees what is masked. The data are simulated."""

import io

import pytest

from confirm_app.actions import review
from confirm_app.actions.batches import describe_batch
from confirm_app.actions.files import replace_file
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.table import LeftOut
from confirm_app.queries.privacy import ANOTHER_SAMPLE, SampleNames
from tests.support.batches import approve, corrected, processed, submitted
from tests.support.peak_tables import WADA
from tests.support.recordings import uploaded
from tests.support.reports import reopen, report_text
from tests.support.samples import aliquots
from tests.support.signing import ANALYTE, PRESENT, edited, ours, shown


def test_no_other_injection_is_named_in_a_figure_a_check_a_table_or_the_account(analyst, supervisor):
    names = ["Blank after Case 26-0417", "Negative for Mr Secret", "Positive for Secret", "Reference of Secret"]
    injected = {"Ours": PRESENT, **dict(zip(names, [PRESENT, [], [], PRESENT], strict=True))}
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", injected)
    approve(supervisor, submitted(analyst, batch), control_reason="Known")
    reopen(supervisor, batch)
    broken = ("Secret.mzML", io.BytesIO(b"<mzML><run>"))
    replace_file(actor=analyst, injection=batch.injections.get(name=names[1]), upload=broken, why="Wrong file")
    edited(analyst, processed(batch), {names[3]: {"name": "Reference, no Secret", "sample_id": "Secret 2"}})
    corrected(analyst, ours(batch), reference=5)
    corrected(analyst, ours(batch, names[0]), hold="reinject")
    approve(supervisor, submitted(analyst, batch), control_reason="Known")
    text = report_text(analyst, batch, "Ours")
    assert "26-0417" not in text and "Secret" not in text
    expected = ["Detected in injection 2, at more than 10 %", "No data for this analyte in injection 3"]
    expected += ["positive control (injection 4)", "Compared with Reference (injection 5)", "Not read."]
    assert [words for words in expected if words not in text] == []
    assert "Detected in Blank after Case 26-0417" in report_text(analyst, batch)


def test_counts_are_not_taken_for_samples_named_by_numbers(client, analyst, supervisor):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", {**dict.fromkeys("1234", PRESENT), "Reference": PRESENT})
    review.comment_on_result(actor=analyst, result=ours(batch, "1"), text="reinject 2 vials within 3 days")
    submission = submitted(analyst, batch)
    assert not shown(client, supervisor, f"{batch.path}signoff/", "masked")
    approve(supervisor, submission)
    text = report_text(analyst, batch, "1")
    assert "reinject 2 vials within 3 days" in text and ANOTHER_SAMPLE not in text


def test_both_signers_see_each_text_as_it_will_be_printed(client, analyst, supervisor):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", {"Ours": PRESENT, "Theirs": PRESENT, "Reference": PRESENT})
    describe_batch(actor=analyst, batch=batch, name="Theirs and more", material_source="Left from Theirs")
    corrected(analyst, ours(batch), left_out=[LeftOut(2, "Noisy as in Theirs")])
    review.comment_on_result(actor=analyst, result=ours(batch, "Reference"), text="Ran after Theirs")
    review.comment_on_result(actor=analyst, result=ours(batch, "Theirs"), text="Theirs is cloudy")
    pages = [shown(client, analyst, f"{batch.path}signoff/submit/", "masked")]
    submission = submitted(analyst, batch)
    pages.append(shown(client, supervisor, f"{batch.path}signoff/", "masked"))
    approve(supervisor, submission)
    report = report_text(analyst, batch, "Ours")
    printed = [words.format(ANOTHER_SAMPLE) for words in ("{} and more", "Left from {}", "as in {}", "Ran after {}")]
    for text in (*pages, report):
        assert all(words in text for words in printed) and "cloudy" not in text
    assert report.count(ANOTHER_SAMPLE) == sum(map(report.count, printed)) and "Theirs" not in report


def test_a_samples_own_aliquots_are_not_masked(client, analyst):
    batch = aliquots(analyst, First="identified", Second="identified")
    review.comment_on_result(actor=analyst, result=ours(batch, "First"), text="Cleaner than Second")
    assert not shown(client, analyst, f"{batch.path}signoff/submit/", "masked")
    assert "Cleaner than Second" in report_text(analyst, batch, "First")


@pytest.mark.parametrize(
    ("own", "other", "typed", "printed"),
    [
        ("1", "2", "2 vials, as for Sample 2", "2 vials, as for Sample *"),
        ("A", "B", "plan B", "plan B"),
        ("X", "Case 26-0417", "see 26-0417 and case  26-0417.", "see * and *."),
        ("A 1 repeat", "A 1", "A 1 repeat, not A 1", "A 1 repeat, not *"),
        ("Case 26-0417 A", "Case 26-0417 B", "26-0417 is Case 26-0417 B", "26-0417 is *"),
        ("X", "1234", "at 1234.5 or 0.1234, not 1234.", "at 1234.5 or 0.1234, not *."),
        ("X", "Red Rum", "after_Red_Rum.raw", "after_*.raw"),
        ("X", "İnce", "from İnce", "from *"),
        ("X", "张三", "样品张三有问题", "样品*有问题"),
        ("X", "(a+b", "a (a+b c", "a * c"),
    ],
)
def test_what_is_masked(db, own, other, typed, printed):
    injections = [
        InjectionRecord(1, 1, "own.mzML", own, "sample"),
        InjectionRecord(2, 2, "other.mzML", other, "sample"),
    ]
    assert SampleNames(0, injections, 0).voice_for(1).typed(typed) == printed.replace("*", ANOTHER_SAMPLE)
