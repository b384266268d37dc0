"""The same ID in two batches: one sample, two samples, or an A and a B sample."""

import pytest
from django.urls import reverse

from confirm_app.actions.pairing import pair_samples
from confirm_app.engine.conclusions import SampleConclusion
from confirm_app.engine.quantities import Quantity
from confirm_app.errors import Conflict, Refused
from confirm_app.models import SamplePair
from confirm_app.queries.sample_comparison import Compared
from confirm_app.queries.samples import whole_sample
from tests.support.batch_pages import form_values, text, texts
from tests.support.batches import approved, corrected, result_of
from tests.support.users import make_user
from tests.views.samples.conftest import urine
from tests.views.samples.test_conflicts import send

PROPOSAL = "//form[contains(@class, 'proposal')]"


@pytest.fixture
def both(analyst):
    return urine(analyst, First="identified"), urine(make_user("analyst", "colleague"), Second="identified")


def answer(client, row, said):
    return client.post(f"{row.path}join/", form_values(client.get(row.path), PROPOSAL) | {"answer": said}, follow=True)


def test_a_proposal_is_confirmed_and_the_samples_are_separated_again(client, both):
    second = both[1]
    assert "U-1 is in another batch" in text(client.get(second.batch.path))
    page = answer(client, second, "same")
    assert texts(page, "//li[.//svg]/a") == ["First", "Second"] and not texts(page, PROPOSAL)
    assert sum("Made one sample" in row for row in texts(page, "//*[@id='history']//tbody/tr")) == 1
    page = send(client, f"/samples/{second.pk}/separate/", why="Another year")
    assert texts(page, "//li[.//svg]/a") == ["Second"] and not texts(page, PROPOSAL)


def test_a_declined_proposal_is_not_made_again_but_can_still_be_confirmed(client, both):
    first = both[0]
    answer(client, first, "different")
    for row in both:
        assert not texts(client.get(row.path), PROPOSAL) and len(whole_sample(row).injections) == 1
        assert "another batch" not in text(client.get(reverse("batch_submit", args=[row.batch_id])))
    values = form_values(client.get(f"{first.path}?namesakes=declined"), PROPOSAL)
    client.post(f"{first.path}join/", values | {"answer": "same"})
    assert len(whole_sample(first).injections) == 2


def test_a_and_b_are_paired_compared_and_parted(client, analyst, supervisor, both):
    a, b = both
    corrected(make_user("analyst", "elsewhere"), result_of(b.batch, "Theirs", "Analyte"), no_peak=True)
    corrected(make_user("analyst", "referee"), result_of(b.batch, "Reference", "Analyte"), bounds_min=(5.92, 6.08))
    approved(analyst, supervisor, a.batch)
    assert not texts(send(client, f"{b.path}pair/?q=U-1", other=a.pk, side="b"), PROPOSAL)
    page = client.get(f"{a.path}compare/")
    assert texts(page, "//*[@id='comparison']//tbody/tr/*") == ["Analyte", "◆Identified", "◆Identified", "Agree", ""]
    assert texts(page, "//li[.//svg]/a") == ["First", "Second"]
    assert texts(page, "//*[@id='people']//tbody/tr/*") == [
        *("analyst", "Uploaded, Changed injections, Reviewed, Submitted", ""),
        *("supervisor", "Approved", ""),
        *("colleague", "", "Uploaded, Changed injections"),
        *("referee", "", "Corrected"),
    ]
    corrected(analyst, result_of(b.batch, "Second", "Analyte"), no_peak=True)
    page = client.get(f"{b.path}compare/")
    assert "Differ" in texts(page, "//*[@id='comparison']//td") and "analyst Worked on both" in text(page)
    with pytest.raises(Conflict, match="already paired"):
        pair_samples(actor=analyst, a=a, b=a.batch.samples.get(lone_injection__name="Theirs"))
    with pytest.raises(Refused, match="its own B sample"):
        pair_samples(actor=analyst, a=a, b=a)
    send(client, reverse("pair_undo", args=[SamplePair.objects.get().pk]), why="Two athletes")
    assert not SamplePair.objects.exists()


def concluded(verdict, finding=None, amount=None, unit="ng/mL", conflict=None):
    quantity = amount and Quantity(unit, (0, 1, 0), (1, 1000), 1, amount, "within")
    return SampleConclusion("X", [], verdict, "", finding, quantity, conflict=conflict)


@pytest.mark.parametrize(
    ("b", "agreement", "difference"),
    [
        (concluded("identified", "positive", 110), "agree", 20),  # 110 less 90, of 100
        (concluded("identified", "negative", 10), "differ", -160),
        (concluded("identified", "positive", 110, "µg/L"), "agree", None),
        (concluded("not_identified", "unconfirmed", 90), "differ", None),
        (concluded("indicated"), "differ", None),
        (concluded("identified", "invalid"), "open", None),
        (concluded("identified", conflict="spread"), "open", None),
        (None, "alone", None),
    ],
)
def test_only_decisive_conclusions_agree_or_differ(b, agreement, difference):
    compared = Compared("X", concluded("identified", "positive", 90), b)
    assert (compared.agreement, compared.difference_percent) == (agreement, difference)
