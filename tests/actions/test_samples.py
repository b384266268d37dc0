"""One sample in several injections: its membership, its conflicts, and what is signed of it."""

import json

import pytest

from confirm_app import audit
from confirm_app.actions import signoff
from confirm_app.actions.files import add_files
from confirm_app.actions.joining import join_samples, separate_sample
from confirm_app.actions.reinjections import take_back_replacement
from confirm_app.actions.sample_standing import examine_upgraded
from confirm_app.actions.settlements import conclude, take_back_conclusion
from confirm_app.actions.withdrawing import withdraw_injection
from confirm_app.audit.verification import all_faults
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import FeedEntry, Reinjection, Sample
from confirm_app.queries import sample_signing
from confirm_app.queries import signoff as signing
from confirm_app.queries.account.samples import sample_notices
from confirm_app.queries.sample_proposals import namesakes_of
from confirm_app.queries.samples import disputed_samples
from tests.support.assays import assay_batch
from tests.support.batches import approve, approved, corrected, processed, result_of, review_all, submitted
from tests.support.samples import aliquots, joined, replaced, sample_in
from tests.support.signing import edited, file_of, ours, shown
from tests.support.users import PASSWORD, make_user


def proposals(sample):
    return namesakes_of([sample])[sample.pk].proposed


def verdict(batch, name=None):
    conclusion = sample_in(batch, name).conclusion("Analyte")
    return "conflict" if conclusion.conflict else conclusion.verdict


def concluded(actor, batch, *names, **options):
    sample = sample_in(batch)
    ids = [each.pk for each in sample.injections if each.name in names]
    return conclude(actor=actor, sample=sample.head, analyte="Analyte", relied_on=ids, reason="Cloudy", **options)


def reopen(supervisor, batch, *names):
    injections = list(batch.injections.filter(name__in=names))
    signoff.amend(actor=supervisor, batch=batch, injections=injections, reason="Doubt", password=PASSWORD)


def told():
    """What the feed has said of conclusions."""
    entries = [
        json.loads(entry.body) for entry in FeedEntry.objects.filter(type__startswith="conclusion").order_by("pk")
    ]
    return [(each["type"], [one["verdict"] for one in each["data"]["sample"]["conclusions"]]) for each in entries]


def notices(batch):
    found = sample_notices(list(batch.injections.filter(signoff="in_review")))
    return {each.title: " ".join(one.text for one in found if one.title == each.title) for each in found}


def test_a_carry_over_blocks_submission_until_it_is_replaced(analyst, supervisor):
    batch = aliquots(analyst, First="identified", Again="not_detected")
    with pytest.raises(Conflict, match="results conflict: Analyte in U-1"):
        submitted(analyst, batch)
    with pytest.raises(Refused, match="does not come after"):
        replaced(analyst, sample_in(batch), "Again", "First")
    with pytest.raises(Refused, match="not analytes of both injections: Other"):
        replaced(analyst, sample_in(batch), "First", "Again", analytes=["Other"])
    row = replaced(analyst, sample_in(batch), "First", "Again")
    with pytest.raises(Conflict, match="already replaces"):
        replaced(analyst, sample_in(batch), "First", "Again", analytes=["analyte"])
    with pytest.raises(Conflict, match="These are missing: First"):
        submitted(analyst, batch, [batch.injections.get(name="Again")])
    [signed] = approved(analyst, supervisor, batch).content.samples
    assert (signed.conclusions[0].verdict, signed.reinjections[0].reason) == ("not_detected", "Carry-over")
    assert (sample_in(batch).state, ours(batch, "First").verdict) == ("approved", "identified")
    with pytest.raises(Conflict, match="locked"):
        take_back_replacement(actor=analyst, reinjection=row, why="No")

    reopen(supervisor, batch, "Again")
    assert [each.signoff for each in sample_in(batch).injections] == ["in_review"] * 2
    take_back_replacement(actor=analyst, reinjection=row, why="It was no carry-over")
    assert verdict(batch) == "conflict"
    assert told() == [("conclusion.approved", ["not_detected"]), ("conclusion.withdrawn", [])]
    assert list(all_faults()) == []


def test_replacing_until_one_passes_is_plain_to_the_signer(client, analyst, supervisor):
    batch = aliquots(analyst, One="not_identified", Two="not_detected", Three="identified")
    replaced(analyst, sample_in(batch), "One", "Two", "A bad ratio")
    replaced(analyst, sample_in(batch), "Two", "Three", "No peak")
    submitted(analyst, batch)
    assert (
        shown(client, supervisor, f"{batch.path}signoff/", "sample-notices")
        .partition("conclusions. ")[2]
        .startswith(
            "U-1 : Passed only after replacement. Analyte is identified, after 2 replaced results: "
            "One (not identified); Two (not detected)."
        )
    )


def test_an_analysts_conclusion_is_signed_and_lapses_with_its_results(analyst, supervisor):
    batch, changer = aliquots(analyst, One="identified", Two="not_identified"), make_user("supervisor", "changer")
    with pytest.raises(Refused, match="still conflict"):
        concluded(analyst, batch, "One", "Two")
    with pytest.raises(Forbidden):
        concluded(make_user("lims"), batch, "One")
    seen = audit.head().sequence
    assert concluded(analyst, batch).verdict == verdict(batch) == "inconclusive"
    with pytest.raises(Stale, match="Concluded the conflict"):
        concluded(changer, batch, "One", seen=seen)
    take_back_conclusion(actor=analyst, sample=sample_in(batch).head, analyte="Analyte", why="Too hasty")
    concluded(analyst, batch, "One")
    corrected(analyst, ours(batch, "Two"), no_peak=True)
    assert verdict(batch) == "conflict"

    review_all(analyst, batch)
    digest = signing.content_digest(batch, list(batch.injections.all()))
    concluded(changer, batch, "One")
    assert "not relied on: Two (not detected)" in notices(batch)["Conflict resolved by the analyst"]
    with pytest.raises(Stale):
        signoff.submit(actor=analyst, batch=batch, digest=digest, password=PASSWORD)
    submission = submitted(analyst, batch)
    assert submission.content.samples[0].conclusions[0].reliance.reason == "Cloudy"
    assert "decision on a conflict" in signing.approver_obstacle(changer, submission)
    with pytest.raises(Conflict, match="was signed"):
        take_back_conclusion(actor=analyst, sample=sample_in(batch).head, analyte="Analyte", why="Later")


def test_a_later_injection_that_contradicts_an_approved_one_is_raised(analyst, supervisor):
    batch = aliquots(analyst, First="identified")
    approved(analyst, supervisor, batch, [batch.injections.get(name="First")])
    add_files(actor=analyst, batch=batch, uploads=[file_of(batch, "Blank", "Again.mzML")])
    edited(analyst, processed(batch), {"Again": {"sample_id": "U-1", "role": "sample"}})
    assert [str(each) for each in disputed_samples()] == ["U-1"]
    assert supervisor.notifications.filter(message__contains="conflict with an approved result of Analyte").count() == 1
    with pytest.raises(Conflict, match="supervisor must reopen"):
        concluded(analyst, batch, "Again")
    with pytest.raises(Conflict, match="until a supervisor"):
        replaced(analyst, sample_in(batch), "First", "Again")
    reopen(supervisor, batch, "First")
    assert not disputed_samples()
    replaced(analyst, sample_in(batch), "First", "Again")
    approved(analyst, supervisor, batch)
    assert [verdicts for _, verdicts in told()] == [["identified"], [], ["not_detected"]]


def test_the_same_id_in_another_batch_is_only_proposed(analyst, supervisor):
    first, second = aliquots(analyst, A="identified"), aliquots(analyst, B="not_detected")
    approved(analyst, supervisor, first)
    assert proposals(sample_in(second)) == [sample_in(first).pk]
    assert (
        verdict(second) == "not_detected"
        and "another result for Analyte" in notices(second)["Same ID in another batch"]
    )
    pending = submitted(analyst, second)
    row = sample_in(second).head
    assert joined(make_user("lims"), second, first).pk == sample_in(second).pk == sample_in(first).pk
    assert (verdict(first), disputed_samples().count(), proposals(sample_in(first))) == ("conflict", 1, [])
    with pytest.raises(Conflict, match="has changed since it was submitted"):
        approve(supervisor, pending)
    separate_sample(actor=analyst, sample=row, why="The ID came round again")
    assert (verdict(first), disputed_samples().count()) == ("identified", 0)
    assert approve(supervisor, pending).state == "approved"
    other = aliquots(analyst, "U-2", A="identified")
    with pytest.raises(Conflict, match="IDs differ"):
        join_samples(actor=analyst, sample=row, other=sample_in(other).head)
    assert list(all_faults()) == []


def test_a_conclusion_over_two_batches_is_final_with_the_last_approval(analyst, supervisor):
    first, second = aliquots(analyst, A="identified"), aliquots(analyst, B="identified")
    joined(analyst, first, second)
    with pytest.raises(Conflict, match="in another batch that are not reviewed yet"):
        submitted(analyst, first)
    review_all(analyst, second)
    assert "B in" in notices(first)["Not final yet"]
    approved(analyst, supervisor, first)
    assert (sample_in(first).state, told()) == ("in_review", [])
    with pytest.raises(Conflict, match="signed with A"):
        separate_sample(actor=analyst, sample=sample_in(first).parts[1], why="No")
    corrected(analyst, ours(second, "B"), no_peak=True)
    assert disputed_samples().count() == 1
    concluded(analyst, second, "A")
    approved(analyst, supervisor, second)
    assert (sample_in(first).state, told()) == ("approved", [("conclusion.approved", ["identified"])])
    assert not disputed_samples()


def test_a_mean_that_crosses_the_cut_off_needs_the_approved_result_reopened(analyst, supervisor):
    batch = assay_batch(analyst, spread_percent=200)
    low, high = (result_of(batch, name, "Morphine") for name in ("Sample 003", "Sample 001"))
    mean = (low.concentration + high.concentration) / 2
    assert (low.finding, high.finding) == ("negative", "positive") and mean > low.current.outcome.quantity.cutoff
    edited(analyst, batch, {"Sample 003": {"sample_id": "U-1"}})
    approved(analyst, supervisor, batch, [batch.injections.get(name="Sample 003")], control_reason="As tested")
    edited(analyst, batch, {"Sample 001": {"sample_id": "U-1"}})
    conclusion = sample_in(batch, "Sample 001").conclusion("Morphine")
    assert (conclusion.finding, conclusion.concentration) == ("positive", pytest.approx(mean))
    assert "is now identified" in notices(batch)["An approved conclusion changes"]
    with pytest.raises(Conflict, match="contradicts an approved result: Morphine in U-1"):
        submitted(analyst, batch)


def test_membership_follows_ids_roles_and_withdrawals(client, analyst):
    batch = aliquots(analyst, "", One="identified", Two="not_detected", Three="not_detected")
    alone = sample_in(batch, "One")
    assert (alone.name, len(alone.injections), batch.samples.count()) == ("One", 1, 3)
    edited(analyst, batch, {name: {"sample_id": "U-1"} for name in ("One", "Two", "Three")})
    assert (sample_in(batch).pk, len(sample_in(batch).injections)) == (alone.pk, 3)
    replaced(analyst, sample_in(batch), "One", "Three")
    withdraw_injection(actor=analyst, injection=batch.injections.get(name="Three"), why="Of another run")
    assert (verdict(processed(batch)), Reinjection.objects.count()) == ("conflict", 0)
    edited(analyst, batch, {"Two": {"sample_id": "U-2"}}, "It does not fit")
    page = shown(client, analyst, f"{batch.path}signoff/submit/?injection={alone.injections[0].pk}")
    assert "An injection left the sample" in page and "It does not fit" in page and "Replacement ended" in page
    edited(analyst, batch, {"Two": {"role": "blank"}, "Blank": {"role": "sample", "sample_id": "U-1"}})
    assert [each.name for each in sample_in(batch).injections] == ["Blank", "One"] and sample_in(batch, "Two") is None


def test_reports_that_an_earlier_version_approved_in_conflict_are_raised(analyst, supervisor, monkeypatch):
    batch = aliquots(analyst, One="identified", Two="not_detected")
    with monkeypatch.context() as earlier:
        for module in (signing, sample_signing, signoff):
            earlier.setattr(module, "larger_samples" if module is signing else "samples_of", lambda *_: [])
        approved(analyst, supervisor, batch)
    audit.update_sealed(Sample.objects.filter(sample_id="U-1"), unexamined=True)
    examine_upgraded()
    assert (sample_in(batch).state, disputed_samples().count(), list(all_faults())) == ("outdated", 1, [])
    reopen(supervisor, batch, "Two")
    assert told() == [("conclusion.withdrawn", [])]
