"""Each form is taken from its page, a colleague changes the record, and only then is the form sent."""

import pytest
from django.test import Client
from django.urls import reverse
from msgspec.structs import replace

from confirm_app import audit
from confirm_app.actions import accounts, review, signoff
from confirm_app.actions.batches import create_batch, describe_batch, reprocess_batch
from confirm_app.actions.files import add_files, replace_file
from confirm_app.actions.injections import update_injections
from confirm_app.actions.libraries import import_library
from confirm_app.actions.marker_sets import change_marker_set, create_marker_set
from confirm_app.actions.methods import add_method_version
from confirm_app.engine.markers import alkanes
from confirm_app.models import Batch, Library, MarkerSet, MethodDraft, User
from confirm_app.simulation import write_batch
from tests.support.api import Api
from tests.support.batch_pages import JSON, as_upload, form_values, logged_in, text
from tests.support.batches import approved, batch_from, method_from, processed, submitted
from tests.support.users import PASSWORD, give_second_factor, make_user
from tests.views.methods.builders import plain_method, saved


class Form:
    """As a browser holds it. After it is sent, it is the form on the page that follows."""

    def __init__(self, client, page, action=None):
        self.client, self.page, self.action = client, page, action or page
        self.path = f"//main//form[@action='{action}']" if action else "//main//form[@method='post'][not(@action)]"
        self.values = form_values(client.get(page), self.path)

    def send(self, **typed):
        headers = {"Referer": f"http://testserver{self.page}"}
        return self.client.post(self.action, self.values | typed, headers=headers, follow=True)

    def refused(self, *news, **typed):
        response = self.send(**typed)
        assert all(words in text(response) for words in news), text(response)
        self.values = form_values(response, self.path)


@pytest.fixture
def client(client, analyst):
    return logged_in(client, analyst)


@pytest.fixture
def folder(tmp_path):
    write_batch(tmp_path, samples=2, analytes=3)
    return tmp_path


@pytest.fixture
def batch(analyst, folder):
    return batch_from(analyst, folder)


def address(route, record):
    return reverse(route, args=[record.pk])


def test_an_older_copy_of_a_users_page_does_not_restore_their_role(supervisor):
    client, other = logged_in(Client(), make_user("admin")), make_user("admin")
    form = Form(client, address("user_detail", supervisor))
    accounts.change_user(actor=other, user=supervisor, role="auditor", full_name="", email="", why="Left the lab.")
    form.values = form_values(form.send(email="no address", why="New address."), form.path)  # a fault is no news
    form.refused("admin2: Changed the role of supervisor", "Left the lab.", email="s@example.org")
    assert User.objects.values_list("role", "email").get(pk=supervisor.pk) == ("auditor", "")
    assert "Saved." in text(form.send()) and "Saved." in text(form.send())
    assert User.objects.values_list("role", "email").get(pk=supervisor.pk) == ("auditor", "s@example.org")


def test_a_password_link_that_a_colleague_has_just_issued_is_not_withdrawn_unseen(supervisor):
    client, other = logged_in(Client(), make_user("admin")), make_user("admin")
    form = Form(client, address("user_detail", supervisor), address("user_reset_password", supervisor))
    link = accounts.reset_password(actor=other, user=supervisor, why="Forgotten.")
    form.refused("admin2: Withdrew the password", why="Asked by phone.")
    assert form.values["why"] == "Asked by phone." and accounts.user_of_link(supervisor.pk, link.split("/")[-2])
    assert "One-time link" in text(form.send())


def test_a_second_tab_does_not_turn_the_second_factor_off_again(client, analyst):
    form = Form(client, reverse("second_factor"))
    code = give_second_factor(analyst)
    assert "already on" in text(form.send(password=PASSWORD, code=code()))
    assert analyst.has_second_factor


def test_a_batchs_details_keep_a_colleagues_lot(client, supervisor, batch):
    form = Form(client, address("batch_setup", batch), address("batch_describe", batch))
    describe_batch(actor=supervisor, batch=batch, material_lot="L-7")
    form.refused("supervisor: Changed the details", "L-7", name="Monday")
    assert Batch.objects.get().name == "Batch"
    form.send()
    assert Batch.objects.values_list("name", "material_lot").get() == ("Monday", "L-7")


def test_processing_again_does_not_bring_back_the_earlier_method(client, supervisor, batch):
    form, old = Form(client, address("batch_reprocess", batch)), batch.method_version
    new = add_method_version(
        actor=supervisor, method=old.method, definition=replace(old.definition, standard="aorc-2016")
    )
    processed(reprocess_batch(actor=supervisor, batch=batch, why="For the racing client.", method_version=new))
    form.refused("version 2", "For the racing client.", reason="After the update.")
    assert form.values["reason"].strip() == "After the update." and Batch.objects.get().status == "in_review"
    form.send()
    assert Batch.objects.values_list("method_version", "status").get() == (new.pk, "queued")


def test_the_injections_are_not_saved_beside_a_change_that_was_not_seen(client, supervisor, batch):
    first, second = batch.injections.filter(role="sample")
    form = Form(client, address("batch_setup", batch), address("batch_save_injections", batch))
    update_injections(actor=supervisor, batch=batch, changes={first.pk: {"sample_id": "B-2"}}, why="Swapped.")
    form.refused("B-2", "Swapped.", **{f"sample_id-{second.pk}": "B-1", "why": "From the label.", "do": "save"})
    assert not batch.injections.filter(sample_id="B-1").exists()
    assert "not carried out" not in text(form.send(do="save")) + text(form.send(do="save"))
    assert list(batch.injections.filter(role="sample").values_list("sample_id", flat=True)) == ["B-2", "B-1"]


def test_two_people_do_not_each_name_a_reference(client, analyst, supervisor, batch):
    reference, sample = batch.injections.get(role="reference"), batch.injections.filter(role="sample").first()
    update_injections(actor=analyst, batch=batch, changes={reference.pk: {"role": "sample"}}, why="To test.")
    form = Form(client, processed(batch).path, address("batch_name_reference", batch))
    update_injections(actor=supervisor, batch=batch, changes={reference.pk: {"role": "reference"}}, why="This one.")
    assert "This one." in text(form.send(injection=sample.pk))
    assert list(batch.injections.filter(role="reference")) == [reference]


def test_a_worklist_does_not_undo_names_that_were_not_seen(client, analyst, supervisor, folder):
    draft = create_batch(actor=analyst, name="Draft", method_version=method_from(analyst, folder))
    add_files(actor=analyst, batch=draft, uploads=[("sequence.csv", as_upload(folder / "sequence.csv"))])
    applying = Form(client, reverse("batch_worklist", args=[draft.pk, draft.attachments.get().pk]))
    uploading = Form(client, address("batch_setup", draft), address("batch_files", draft))
    update_injections(actor=supervisor, batch=draft, changes={draft.injections.first().pk: {"name": "By hand"}})
    applying.refused("By hand")
    uploading.refused("By hand", files=as_upload(folder / "sequence.csv", "again.csv"))
    assert draft.injections.first().name == "By hand"
    applying.send()
    assert draft.injections.first().name != "By hand"


def test_a_file_that_a_colleague_has_replaced_is_not_replaced_unseen(client, supervisor, batch, folder):
    first, second = batch.injections.filter(role="sample")
    forms = [Form(client, address("injection_replace", each)) for each in (first, second)]
    data = folder / "reference.mzML"
    replace_file(actor=supervisor, injection=first, upload=("theirs.mzML", as_upload(data)), why="Reinjected.")

    def send(form, name, **more):
        return client.post(
            form.action, form.values | {"why": "Wrong.", "files": as_upload(data, name), **more}, headers=JSON
        )

    refusal = send(forms[0], "mine.mzML").json()
    assert "theirs.mzML" in refusal["error"] and batch.injections.get(pk=first.pk).file_name == "theirs.mzML"
    assert (
        send(forms[1], "other.mzML").status_code == send(forms[0], "mine.mzML", seen=refusal["seen"]).status_code == 200
    )


def test_negatives_are_not_accepted_together_past_a_comment_that_was_not_seen(client, supervisor, batch):
    form = Form(client, batch.path, address("batch_accept", batch))
    negative = batch.results.filter(verdict="not_detected").first()
    review.comment_on_result(actor=supervisor, result=negative, text="The vial's seal was broken.")
    form.refused("The vial's seal was broken.")
    assert not batch.results.exclude(review="").exists()
    assert "together" in text(form.send()) and batch.results.exclude(review="").exists()


def test_a_library_is_not_removed_with_spectra_that_were_not_seen(client, analyst, supervisor):
    def add(actor, name):
        entry = f"Name: {name}\nNum Peaks: 1\n91 999\n".encode()
        return import_library(actor=actor, name="Own", origin="own", file_name=f"{name}.msp", content=entry)[0]

    library = add(analyst, "first")
    form = Form(client, address("library_detail", library), address("library_remove", library))
    add(supervisor, "second")
    form.refused("supervisor: Imported second.msp", reason="Only a trial.")
    assert Library.objects.exists() and form.values["reason"] == "Only a trial."


def test_a_marker_set_is_not_removed_after_a_change_that_was_not_seen(client, analyst, supervisor):
    own = create_marker_set(actor=analyst, name="Alkanes", markers=alkanes(8, 10))
    form = Form(client, address("marker_set_edit", own), address("marker_set_remove", own))
    change_marker_set(actor=supervisor, marker_set=own, name="Longer", markers=alkanes(8, 12), revision=1)
    form.refused("supervisor saved 'Longer'")
    assert MarkerSet.objects.exists()


def test_edit_on_a_page_that_is_no_longer_the_latest_version_does_not_undo_the_next(client, analyst, supervisor):
    version = saved(analyst)
    form = Form(client, address("method_version", version), address("method_edit", version))
    add_method_version(actor=supervisor, method=version.method, definition=plain_method(3))
    form.refused("supervisor saved version 2")
    assert not MethodDraft.objects.exists()


def test_a_program_may_say_what_it_has_seen(supervisor, batch):
    api, injection = Api(), batch.injections.filter(role="sample").first()
    change = {"name": "From the LIMS", "reason": "Order.", "seen": audit.head().sequence}
    update_injections(actor=supervisor, batch=batch, changes={injection.pk: {"name": "By hand"}}, why="Label.")
    refusal = api.patch(f"injections/{injection.pk}/", change, content_type="application/json")
    assert refusal.status_code == 409 and "By hand" in refusal.json()["detail"]
    del change["seen"]
    assert api.patch(f"injections/{injection.pk}/", change, content_type="application/json").status_code == 200


def test_an_amendment_of_all_does_not_reopen_what_was_approved_after_the_page_was_drawn(analyst, supervisor, batch):
    first, second = batch.injections.filter(role="sample")
    approved(analyst, supervisor, batch, [first])
    form = Form(logged_in(Client(), supervisor), address("batch_signoff", batch), address("batch_amend", batch))
    approved(analyst, make_user("supervisor"), batch, [second])
    form.refused(f"supervisor2: Approved {second.name}", reason="Wrong lot.", password=PASSWORD)
    assert form.values["reason"] == "Wrong lot." and not batch.amendments.exists()
    form.send(password=PASSWORD)
    assert batch.amendments.exists()


def test_a_return_does_not_void_a_first_approval_that_was_not_seen(analyst, supervisor, folder):
    batch = batch_from(analyst, folder, approvers=2)
    submission = submitted(analyst, batch)
    form = Form(
        logged_in(Client(), supervisor), address("batch_signoff", batch), address("submission_return", submission)
    )
    signoff.approve(actor=make_user("supervisor"), submission=submission, digest=submission.digest, password=PASSWORD)
    form.refused("supervisor2: Signed approval", comment="Look at the blank.")
    assert Batch.objects.get().status == "submitted"
    form.send()
    assert batch.submissions.get().return_comment == "Look at the blank."
