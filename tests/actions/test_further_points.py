"""ISO's points of Table 5 that rest on another injection or a file. Two ions alone give an indication."""

import io

import pytest
from msgspec.structs import replace

from confirm_app.actions.joining import join_samples, separate_sample
from confirm_app.actions.sample_files import attach_to_sample, withdraw_sample_file
from confirm_app.engine import judging
from confirm_app.engine.table import Check, Evidence, PointItem
from confirm_app.errors import Conflict, Refused
from confirm_app.evidence.arithmetic import Arithmetic
from confirm_app.evidence.clauses import clause_faults
from confirm_app.evidence.verdicts import verdict_faults
from confirm_app.queries.account.samples import sample_notices
from confirm_app.queries.samples import sample_of
from tests.evaluation.test_standards_from_files import GC, at, only, result, target
from tests.support.batches import approved, corrected
from tests.support.hearing import files_of
from tests.support.peak_tables import ISO, peak, table
from tests.support.recordings import uploaded
from tests.support.reports import differences, report_text, unpacked
from tests.support.signing import edited
from tests.views.results.builders import saved

TWO, DOUBLE = {300: 100, 240: 60}, {300: 200, 240: 120}
SPIKE = [Evidence("spike", "1 µg/l added")]


def measured(analyst, rt_min=6, more=None, **settings):
    injections = {"Sample": at(rt_min, TWO), **(more or {}), "Reference": at(rt_min, TWO)}
    return uploaded(analyst, ISO, [target(TWO, rt_min)], "sim", injections, **GC | settings)


def test_a_spike_in_the_same_batch(client, analyst, supervisor, tmp_path):
    spikes = {"Spiked": at(6, DOUBLE), "Split": at(6, DOUBLE) + at(6.11, TWO), "Stranger": at(6, DOUBLE)}
    batch = measured(analyst, more=spikes)
    edited(analyst, batch, {name: {"sample_id": "W-17"} for name in ("Sample", "Spiked", "Split")})
    with pytest.raises(Refused, match="not the same sample"):
        corrected(analyst, result(batch), links=[result(batch, "Stranger")], evidence=SPIKE)
    with pytest.raises(Refused, match="unless it is spiked"):
        corrected(analyst, result(batch), links=[result(batch, "Spiked")])
    found = corrected(analyst, result(batch), links=[result(batch, "Split")], evidence=SPIKE)
    assert found.verdict == "indicated" and "second peak" in only(found.current.outcome.judgement, "spike").message

    client.force_login(analyst)
    found = saved(client, found, links=[result(batch, "Spiked").pk], evidence=["spike 1 µg/l added"])
    check = only(found.current.outcome.judgement, "spike")
    assert (found.verdict, check.value / check.low) == ("identified", pytest.approx(2, rel=0.02))
    with pytest.raises(Refused, match="also remove the link to the spiked injection"):
        corrected(analyst, found, evidence=[])
    sample = sample_of(found.injection)
    assert [each.spiked for each in sample.conclusion("Analyte").contributions] == [False, True, False]
    approved(analyst, supervisor, batch)
    assert "Spiked injection: Spiked" in report_text(analyst, batch, "Sample")
    assert differences(unpacked(analyst, batch), tmp_path) == []
    assert differences(files_of(analyst, sample.head), tmp_path) == []


def test_a_spike_that_is_not_linked_yet_is_pointed_out(client, analyst):
    batch = measured(analyst, more={"Empty": [], "Spiked": at(6, DOUBLE)})
    edited(analyst, batch, {name: {"sample_id": "W-17"} for name in ("Empty", "Spiked")})
    client.force_login(analyst)

    def advised():
        sample = sample_of(result(batch, "Empty").injection)
        texts = [client.get(f"/samples/{sample.pk}/").text, *(one.text for one in sample_notices(sample.injections))]
        return sample.conclusion("Analyte").verdict, sum("link the spiked result" in text for text in texts)

    assert advised() == ("inconclusive", 2)
    assert "Spiked in" in client.get(f"/results/{result(batch, 'Empty').pk}/").text
    spike = {"evidence_source": "spike", "evidence_note": "1 µg/l added"}
    saved(client, result(batch, "Empty"), links=[result(batch, "Spiked").pk], **spike)
    assert advised() == ("not_detected", 0)


@pytest.mark.parametrize("leaving", [0, 1])
def test_a_sample_is_not_separated_from_the_file_that_its_point_rests_on(analyst, leaving):
    results = [result(measured(analyst)) for _ in range(2)]
    rows = [sample_of(each.injection).head for each in results]
    join_samples(actor=analyst, sample=rows[0], other=rows[1])
    file = attach_to_sample(actor=analyst, sample=rows[0], upload=("ecd.txt", io.BytesIO(b"ECD trace")))
    first, second = (corrected(analyst, r, evidence=[Evidence("other_detector", "ECD", file.sha256)]) for r in results)
    with pytest.raises(Conflict, match=r"rests on ecd\.txt"):
        separate_sample(actor=analyst, sample=rows[leaving], why="Two bottles.")
    corrected(analyst, second, evidence=[])
    separate_sample(actor=analyst, sample=rows[leaving], why="Two bottles.")
    assert (len(sample_of(first.injection).parts), list(sample_of(first.injection).files)) == (1, [file])


def test_a_result_on_a_column_of_another_polarity(analyst, tmp_path):
    first = result(measured(analyst, column="5 % phenyl", column_polarity="nonpolar"))
    alike, wax = (
        result(measured(analyst, 8, column=column, column_polarity=polarity))
        for column, polarity in (("Methyl", "nonpolar"), ("Wax", "polar"))
    )
    with pytest.raises(Refused, match="different polarity"):
        corrected(analyst, first, links=[alike])
    found = corrected(analyst, first, links=[wax])
    assert (found.verdict, found.current.outcome.judgement.points) == ("identified", 3)
    assert differences(unpacked(analyst, found.batch), tmp_path) == []


def test_another_detector_needs_a_file_of_the_sample(client, analyst, tmp_path):
    batch = measured(analyst, more={"Other": at(6, TWO)})
    own, foreign = (
        attach_to_sample(actor=analyst, sample=sample_of(each.injection).head, upload=("ecd.txt", io.BytesIO(content)))
        for each, content in ((result(batch), b"ECD trace"), (result(batch, "Other"), b"Another trace"))
    )
    for sha256 in ("", foreign.sha256):
        with pytest.raises(Refused, match="Attach the detector's printout"):
            corrected(analyst, result(batch), evidence=[Evidence("other_detector", "ECD", sha256)])
    client.force_login(analyst)
    found = saved(
        client, result(batch), evidence_source="other_detector", evidence_note="ECD", evidence_file=own.sha256
    )
    assert found.verdict == "identified"
    with pytest.raises(Conflict, match="is evidence for"):
        withdraw_sample_file(actor=analyst, file=own, why="Wrong file")
    files = unpacked(analyst, batch)
    assert differences(files, tmp_path) == differences(files_of(analyst, own.sample), tmp_path) == []
    [path] = [name for name, content in files.items() if content == b"ECD trace"]
    assert "is not the file" in differences(files | {path: b"Other"}, tmp_path, renew_manifest=True)[0]
    with pytest.raises(Conflict, match="Remove that evidence first"):
        edited(analyst, batch, {"Sample": {"sample_id": "W-18"}})


def test_a_reporting_limit_is_derived_from_the_references_peaks(analyst):
    low = {"Reference low": at(6, {300: 10, 240: 6})}
    batch = measured(analyst, more=low, reporting_limit_from="weakest_reference")
    method, outcome = batch.method_version.definition, result(batch).current.outcome
    recorded = {each.injection.number: each.current.outcome for each in batch.results.all()}
    arithmetic = Arithmetic(
        method, [each.record for each in batch.injections.all()], lambda number, _: recorded[number]
    )

    def faults(checks):
        changed = replace(outcome, judgement=replace(outcome.judgement, checks=checks))
        return [fault for fault in arithmetic.faults(changed, 0, None) if "reporting_limit" in fault]

    assert faults(outcome.judgement.checks) == []
    assert faults([replace(c, low=1.5) if c.kind == "reporting_limit" else c for c in outcome.judgement.checks])


@pytest.mark.parametrize("kind", ["evidence", "spike", "other_column", "other_detector", "no_other_ions"])
def test_only_a_point_that_an_earlier_release_gave_on_a_note_stands_without_data(kind):
    plain = table(ISO, peak(100, 60), how="gc ei sim")
    now = judging.judge(plain)
    checks = [check for check in now.checks if check.kind != "points"]
    checks += [Check(kind, "Table 5", "pass", "x"), Check("points", "7.5.1", "pass", "Enough", value=3.0, low=3)]
    items = [*now.point_items, PointItem("Further", 1)]
    signed = replace(now, verdict="identified", checks=checks, points=3.0, point_items=items, deciding_check=None)
    faults = [*clause_faults(plain, signed), *verdict_faults(plain, signed, withheld=False)]
    assert len(faults) == (kind != "evidence")
    assert judging.side_by_side(plain, recorded=signed)[0].verdict == "identified"
