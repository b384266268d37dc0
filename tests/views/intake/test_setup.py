import pytest

from confirm_app.actions.injections import update_injections
from tests.support.batch_pages import form_values, logged_in, text, texts
from tests.support.batches import batch_from, processed, submitted
from tests.support.users import make_user

TABLE = "//form[@data-roles]"


def opened(client, batch):
    return form_values(client.get(f"{batch.path}injections/"), TABLE)


def save(client, batch, form, **changes):
    return client.post(f"{batch.path}injections/save/", form | changes)


def files(batch):
    return [name.removesuffix(".mzML") for name in batch.injections.values_list("file_name", flat=True)]


def test_guesses_stay_guesses_until_they_are_confirmed(client, filled):
    assert "5 roles were guessed" in text(client.get(filled.path, follow=True))
    save(client, filled, opened(client, filled), do="save")
    assert filled.injections.filter(role_guessed=True).count() == 5
    save(client, filled, opened(client, filled), do="start")
    roles = ["blank", "blank", "negative_control", "reference", "sample"]
    assert list(filled.injections.values_list("role", "role_guessed")) == [(role, False) for role in roles]
    assert processed(filled).status == "in_review"


def test_a_typed_place_moves_its_row(client, filled):
    save(client, filled, opened(client, filled) | {f"order-{filled.injections.last().pk}": "2"})
    assert files(filled) == ["blank_1", "sample_001", "blank_2", "negative_control", "reference"]


@pytest.mark.parametrize(("field", "value"), [("order", "0"), ("order", "1.5"), ("name", " "), ("role", "umpire")])
def test_a_bad_value_saves_nothing_and_loses_nothing(client, filled, field, value):
    first, last = filled.injections.first().pk, filled.injections.last().pk
    page = save(client, filled, opened(client, filled) | {f"name-{first}": "Typed", f"{field}-{last}": value})
    assert page.status_code == 400 and field in texts(page, "//div[@class='messages']")[0]
    assert form_values(page, TABLE)[f"name-{first}"] == "Typed"
    assert not filled.injections.filter(name="Typed")


def test_the_second_of_two_people_is_told(client, analyst, filled):
    form, first, last = opened(client, filled), filled.injections.first().pk, filled.injections.last().pk
    update_injections(actor=analyst, batch=filled, changes={first: {"name": "Theirs"}, last: {"name": "Also theirs"}})
    page = save(client, filled, form | {f"name-{first}": "Mine"})
    assert page.status_code == 409 and filled.injections.first().name == "Theirs"
    save(client, filled, form_values(page, TABLE))
    assert (filled.injections.first().name, filled.injections.last().name) == ("Mine", "Also theirs")


def test_rows_are_removed_only_from_a_draft(client, filled):
    save(client, filled, opened(client, filled), remove=filled.injections.first().pk)
    save(client, filled, opened(client, filled), do="start")
    assert save(client, filled, opened(client, filled), remove=filled.injections.first().pk).status_code == 409
    assert files(filled) == ["blank_2", "negative_control", "reference", "sample_001"]


def test_the_order_can_follow_the_times_in_the_files(client, analyst, folder):
    (folder / "blank_1.mzML").write_bytes(b"")
    batch = batch_from(analyst, folder)
    for injection, hour in zip(batch.injections.filter(error=""), (11, 13, 10, 14), strict=True):
        batch.injections.filter(pk=injection.pk).update(info={"started_at": f"2024-03-15T{hour}:00:00Z"})
    assert "run in another order" in text(client.get(batch.path))
    assert "Order by time" in text(client.get(f"{batch.path}injections/"))
    save(client, batch, opened(client, batch), do="sort")
    assert files(batch) == ["blank_2", "blank_1", "negative_control", "sample_001", "reference"]
    assert "in another order" not in text(client.get(processed(batch).path))


def test_a_time_without_a_zone_is_shown_as_the_file_has_it(client, analyst, folder, settings):
    settings.TIME_ZONE = "Asia/Tokyo"
    batch = batch_from(analyst, folder)
    for injection in batch.injections.all():
        batch.injections.filter(pk=injection.pk).update(info={"started_at": f"2024-03-15T11:{60 - injection.order}:00"})
    assert "2024-03-15 11:59" in text(client.get(f"{batch.path}injections/"))
    batch.injections.filter(order=1).update(info={"started_at": "0001-01-01T00:00:00"})  # .NET's unset time
    assert "Order by time" not in text(client.get(f"{batch.path}injections/"))


def test_a_change_after_judging_needs_a_reason(client, analyst, folder):
    batch = batch_from(analyst, folder)
    form = opened(client, batch) | {f"role-{batch.injections.first().pk}": "blank"}
    assert save(client, batch, form, do="confirm").status_code == 400
    assert save(client, batch, form, do="confirm", why="It was solvent.").url == batch.path


def test_a_submitted_batch_is_locked(client, analyst, folder):
    batch = batch_from(analyst, folder)
    form = opened(client, batch) | {f"name-{batch.injections.first().pk}": "Late", "why": "A slip"}
    submitted(analyst, batch)
    assert not texts(client.get(f"{batch.path}injections/"), "//main//button | //main//select")
    assert save(client, batch, form).status_code == 409
    assert client.post(f"{batch.path}details/", {"name": "Late"}).status_code == 409


def test_a_reader_gets_no_controls(client, filled):
    page = logged_in(client, make_user("auditor")).get(f"{filled.path}injections/")
    assert "reference.mzML" in text(page) and not texts(page, "//main//button | //main//select")


def test_the_reference_must_be_of_this_batch(client, analyst, draft, folder):
    foreign = batch_from(analyst, folder, process=False).injections.first()
    assert client.post(f"{draft.path}reference/", {"injection": foreign.pk}).status_code == 404
    assert client.post(f"{draft.path}reference/", {"injection": ""}).status_code == 400
