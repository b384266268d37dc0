"""A batch that an earlier engine judged, in the hands of one that words, chooses and integrates differently."""

import pytest
from msgspec.structs import replace

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.files import replace_file
from confirm_app.actions.processing import measure
from confirm_app.engine import judging, peaks
from confirm_app.engine.measurement import Choice
from confirm_app.engine_version import ENGINE
from confirm_app.errors import Conflict
from confirm_app.evidence.verification import verify_package
from confirm_app.models import Result, Revision
from confirm_app.queries.batch_runs import ordered_moves
from confirm_app.simulation import write_batch
from confirm_app.storage import local_path
from tests.support.batches import approved, batch_from, corrected, processed, result_of, review_all
from tests.support.reports import packed, unpacked

ANALYTE, LATER = "Simulated 001", "9.0.0+later"


@pytest.fixture
def upgrade(monkeypatch):
    def install(*, blind_to=None, stricter=False):
        for module in ("actions.processing.scheduling", "actions.processing.upgrades", "evidence.results"):
            monkeypatch.setattr(f"confirm_app.{module}.ENGINE", LATER)
        measure._digest_of.cache_clear()
        judge, choose = judging.judge, peaks.choose

        def reworded(table):
            found = judge(table)
            checks = [replace(check, message=check.message.upper()) for check in found.checks]
            if stricter:
                checks = [replace(check, high=check.high - 1e-6) if check.high else check for check in checks]
            return replace(found, checks=checks, why=found.why.upper())

        def other_choice(detection, analyte, *arguments, **options):
            return Choice(None) if analyte.name == blind_to else choose(detection, analyte, *arguments, **options)

        monkeypatch.setattr(judging, "judge", reworded)
        monkeypatch.setattr(peaks, "choose", other_choice)

    yield install
    measure._digest_of.cache_clear()


@pytest.fixture
def batch(analyst, tmp_path):
    write_batch(tmp_path / "batch", samples=2, analytes=2, cases=["present"])
    return batch_from(analyst, tmp_path / "batch")


def revisions(results):
    return list(results.order_by("pk").values_list("revision", "digest"))


def test_a_result_records_its_engine(batch):
    assert {revision.outcome.engine for revision in Revision.objects.all()} == {ENGINE}


def test_judging_again_lists_each_moved_verdict_and_reopens_its_review_alone(analyst, batch, upgrade):
    review_all(analyst, batch)
    before = dict(batch.results.values_list("pk", "verdict"))
    upgrade(blind_to=ANALYTE)
    processed(reprocess_batch(actor=analyst, batch=batch, why="The software was upgraded."))
    moved = {pk for pk, verdict in batch.results.values_list("pk", "verdict") if verdict != before[pk]}
    assert result_of(batch, "Sample 001", ANALYTE).pk in moved
    assert {pk for pk, _, _ in ordered_moves(batch.changes.latest("pk"))} == moved
    assert (
        set(batch.results.filter(review=Result.Review.OPEN).exclude(verdict="").values_list("pk", flat=True)) == moved
    )
    assert result_of(batch, "Sample 001", "Simulated 002").current.outcome.engine == LATER


def test_a_correction_revises_no_result_for_its_wording(analyst, batch, upgrade):
    upgrade()
    others = batch.results.exclude(injection__name="Blank 1")
    before = revisions(others)
    corrected(analyst, result_of(batch, "Blank 1", ANALYTE), hold="withheld")
    assert revisions(others) == before


def test_approved_results_neither_move_nor_block_other_work(analyst, supervisor, batch, upgrade, tmp_path):
    first, second = batch.injections.filter(role="sample")
    approved(analyst, supervisor, batch, [first])
    signed = revisions(first.results)
    upgrade(stricter=True)
    corrected(analyst, result_of(batch, "Blank 1", ANALYTE), hold="withheld")
    start, end = result_of(batch, "Reference", ANALYTE).current.outcome.peak.bounds_min
    with pytest.raises(Conflict, match="depend on it"):
        corrected(analyst, result_of(batch, "Reference", ANALYTE), bounds_min=(start + 0.02, end - 0.02))
    with local_path(first.sha256).open("rb") as file:
        replace_file(actor=analyst, injection=second, upload=("again.mzML", file), why="Injected again.")
    assert processed(batch).status == "in_review" and revisions(first.results) == signed
    found = verify_package(packed(unpacked(analyst, batch), tmp_path))
    assert (found.differences, found.other_engines.holds) == ([], False)


def test_new_results_rest_on_the_peaks_that_are_stored(analyst, supervisor, batch, upgrade, tmp_path):
    """This engine would find no peak in the reference, but a signed sample rests on the one that is there."""
    first, second = batch.injections.filter(role="sample")
    approved(analyst, supervisor, batch, [first])
    reference, result = result_of(batch, "Reference", ANALYTE), result_of(batch, second.name, ANALYTE)
    peak = reference.current.outcome.peak
    upgrade(blind_to=ANALYTE)
    outcome = corrected(analyst, result, bounds_min=result.current.outcome.peak.bounds_min).current.outcome
    assert [ion.area for ion in outcome.table.reference.ions] == [ion.area for ion in peak.ions]
    assert outcome.engine not in (ENGINE, LATER)
    with local_path(first.sha256).open("rb") as file:
        replace_file(actor=analyst, injection=second, upload=("again.mzML", file), why="Injected again.")
    assert result_of(processed(batch), "Reference", ANALYTE).current.outcome.peak == peak
    assert verify_package(packed(unpacked(analyst, batch), tmp_path)).differences == []
