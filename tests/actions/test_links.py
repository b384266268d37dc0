"""Two techniques with two ions each, where WADA needs three."""

from importlib import import_module

import pytest
from django.apps import apps
from msgspec.structs import replace

from confirm_app import audit
from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.injections import update_injections
from confirm_app.actions.joining import separate_sample
from confirm_app.audit.verification import all_faults
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Sample
from confirm_app.queries.samples import sample_of
from confirm_app.readers.methods import read_analytes, write_method_csv
from confirm_app.simulation import write_batch
from tests.support.batches import approved, batch_from, corrected, processed, result_of
from tests.support.samples import aliquots, sample_in

ANALYTE = "Simulated 001"


@pytest.fixture
def measured(analyst, tmp_path):
    write_batch(tmp_path, "gc_full_scan", samples=2, analytes=1, cases=["present"])
    [analyte] = read_analytes(tmp_path / "method.csv")

    def measure(ions, ionization):
        (tmp_path / "method.csv").write_text(write_method_csv([replace(analyte, ions=analyte.ions[ions])]), "utf-8")
        return result_of(batch_from(analyst, tmp_path, ionization=ionization), "Sample 001", ANALYTE)

    return measure


def test_a_second_technique_completes_the_count_and_is_then_held_fast(analyst, measured):
    first, second = measured(slice(0, 2), "ei"), measured(slice(2, 4), "ci")
    assert first.verdict == "inconclusive"
    first = corrected(analyst, first, links=[second])
    assert first.verdict == "identified"
    with pytest.raises(Conflict, match="link"):
        corrected(analyst, second, no_peak=True)
    with pytest.raises(Conflict, match="link"):
        corrected(analyst, result_of(second.batch, "Reference", ANALYTE), no_peak=True)
    with pytest.raises(Conflict, match="link"):
        reprocess_batch(actor=analyst, batch=second.batch, why="Again")
    assert corrected(analyst, first, links=[]).verdict == "inconclusive"
    assert corrected(analyst, second, no_peak=True).verdict == "not_detected"


def test_a_link_makes_one_sample_without_overturning_the_approved_part(analyst, supervisor, measured):
    first, second = measured(slice(0, 2), "ei"), measured(slice(2, 4), "ci")
    approved(analyst, supervisor, second.batch)
    corrected(analyst, first, links=[second])
    approved(analyst, supervisor, first.batch)
    sample = sample_of(second.injection)
    assert (sample.injections, sample.state) == ([first.injection, second.injection], "approved")
    assert (sample.conclusion(ANALYTE).verdict, sample.disputes) == ("identified", [])
    with pytest.raises(Conflict, match="Remove that link first"):
        separate_sample(actor=analyst, sample=sample.head, why="Another bottle")


def test_an_upgrade_makes_one_sample_of_one_id_and_of_a_link(analyst, supervisor, measured):
    first, second = measured(slice(0, 2), "ei"), measured(slice(2, 4), "ci")
    corrected(analyst, first, links=[second])
    pair, namesake = aliquots(analyst, A="identified", B="identified"), aliquots(analyst, A="identified")
    approved(analyst, supervisor, pair)
    audit.update_sealed(Sample.objects.all(), joined_to=None)
    audit.delete_sealed(Sample.objects.all())
    import_module("confirm_app.migrations.0011_samples_of_existing_batches").make_samples(apps, None)
    assert sample_of(first.injection).injections == [first.injection, second.injection]
    assert [len(sample_in(each).injections) for each in (pair, namesake)] == [2, 1]
    assert (Sample.objects.count(), list(Sample.objects.filter(unexamined=True))) == (6, [sample_in(pair).head])
    assert list(all_faults()) == []


def test_the_same_technique_or_another_sample_cannot_be_linked(analyst, measured):
    first = measured(slice(0, 2), "ei")
    with pytest.raises(Refused):
        corrected(analyst, first, links=[measured(slice(2, 4), "ei")])
    with pytest.raises(Refused, match="not the same sample"):
        corrected(analyst, first, links=[result_of(measured(slice(2, 4), "ci").batch, "Sample 002", ANALYTE)])


def change(actor, result, **values):
    update_injections(actor=actor, batch=result.batch, changes={result.injection_id: values}, why="A mix-up")
    processed(result.batch)


@pytest.mark.parametrize("values", [{"name": "Sample 009"}, {"sample_id": "B-2"}, {"role": "positive_control"}])
def test_a_result_with_a_link_cannot_become_another_sample(analyst, measured, values):
    first, second = measured(slice(0, 2), "ei"), measured(slice(2, 4), "ci")
    change(analyst, second, sample_id="A-1")
    first = corrected(analyst, first, links=[second])
    with pytest.raises(Conflict, match="Remove that link first"):
        change(analyst, first, **values)
    first = corrected(analyst, first, links=[])
    change(analyst, first, **values)
    assert sample_of(second.batch.injections.get(sample_id="A-1")).injections == [second.injection]


def test_a_result_with_a_link_may_be_renamed_while_it_stays_the_same_sample(analyst, measured):
    first, second = measured(slice(0, 2), "ei"), measured(slice(2, 4), "ci")
    change(analyst, second, sample_id="A-1")
    first = corrected(analyst, first, links=[second])
    change(analyst, first, name="Urine 1", sample_id="A-1")
    assert result_of(first.batch, "Urine 1", ANALYTE).verdict == "identified"
