"""Handing over a batch, and following it."""

import math
from typing import Any

from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import OpenApiExample
from rest_framework import serializers
from rest_framework.request import Request

from confirm_app.actions.batches import start_batch
from confirm_app.actions.idempotency import Answer
from confirm_app.actions.registration import register_batch, send_files
from confirm_app.actions.uploads import receive
from confirm_app.api import examples
from confirm_app.api.describing import one, page, route
from confirm_app.api.endpoint import Endpoint, answer, reply
from confirm_app.api.inputs import Input, any_of, code_page_choice, identifier, text
from confirm_app.api.paging import PageQuery, each, filtered, page_of
from confirm_app.api.parsing import FormParser, opened
from confirm_app.api.replies.batches import BatchDetail, BatchReply, batch_detail, batch_reply, batches
from confirm_app.engine.method import SequenceEntry
from confirm_app.errors import Refused
from confirm_app.models import Batch, Injection, Method, MethodVersion
from confirm_app.permissions import Permission
from confirm_app.readers.limits import LIMITS

_FILES = "Data files and a worklist, or a zip of them. Repeat the field for each file."


class BatchQuery(PageQuery):
    name = text("The exact name.")
    status = any_of(Batch.Status.values, "Repeat the parameter to select several values.")
    method = identifier("A method's id.")
    sample_id = text("Selects the batches that contain this sample.", 255)


def _above_zero(factor: float) -> None:
    if not 0 < factor < math.inf:
        raise serializers.ValidationError("It must be a number above 0.")


class WorklistRow(Input):
    file = serializers.CharField(max_length=255, help_text="The name under which the file is, or will be, sent.")
    role = serializers.ChoiceField(Injection.Role.values)
    name = text("The injection's name; by default the file's.", 255)
    sample_id = text("The LIMS's own identifier.", 255, blank=True)
    level = text("For a reference or positive control, the name of one of the method's levels.", blank=True)
    dilution = serializers.FloatField(
        required=False, validators=[_above_zero], help_text="It multiplies the concentration. The default is 1."
    )
    cutoff_factor = serializers.FloatField(
        required=False, validators=[_above_zero], help_text="It multiplies the sample's cut-offs."
    )
    replaces = text(
        "For a reinjection, the `file` of the earlier row that it replaces. Both need the same `sample_id`.",
        255,
        blank=True,
    )
    replaces_reason = text("Why it replaces that row.", 1000, blank=True)


class Registration(Input):
    name = serializers.CharField(max_length=200)
    method = identifier("The method's id.", required=True)
    method_version = identifier(
        "A version's number. The default is the latest that is not retired. A retired version gets 409."
    )
    worklist = WorklistRow(
        many=True, required=False, help_text="The rows, in the order of injection. In a form, send them as JSON text."
    )
    start = serializers.BooleanField(
        required=False, help_text="Whether to start at once. The default is true, unless only `worklist` is sent."
    )
    simulated = serializers.BooleanField(default=False, help_text="Marks every page and report as simulated.")
    material_kind = serializers.ChoiceField(
        Batch.Material.values, required=False, help_text="The kind of reference material."
    )
    material_source = text("The reference material's supplier.", blank=True)
    material_lot = text("The reference material's lot.", blank=True)

    def validate_worklist(self, rows: list[dict[str, str]]) -> list[dict[str, str]]:
        if len(rows) > LIMITS.files_per_batch:
            raise serializers.ValidationError(f"A batch can have at most {LIMITS.files_per_batch} injections.")
        first: dict[tuple[str, str], int] = {}
        for position, row in enumerate(rows):
            if first.setdefault((row["file"], row.get("name", "")), position) != position:
                raise serializers.ValidationError({position: {"file": [f"{row['file']} is listed twice."]}})
        return rows


class NewBatch(Registration):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), required=False, help_text=_FILES)
    code_page = code_page_choice()


class NewFiles(Input):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1, help_text=_FILES)
    code_page = code_page_choice()


class Batches(Endpoint):
    writing = Permission.UPLOAD
    file_field = "files"

    @route("Batches", "list_batches", {200: (page(BatchReply), "A page of batches.")}, query=BatchQuery)
    def get(self, request: Request) -> HttpResponse:
        """Lists the batches, oldest first."""
        query = self.query(BatchQuery)
        rows = filtered(batches(), query, name="name", status="status__in", method="method_version__method")
        if "sample_id" in query:
            rows = rows.filter(Exists(Injection.objects.filter(batch=OuterRef("pk"), sample_id=query["sample_id"])))
        return reply(page_of(request, query, rows, each(batch_reply)))

    @route(
        "Batches",
        "create_batch",
        {
            202: (one(BatchDetail), "The batch has started."),
            201: (one(BatchDetail), "A draft. Add its files, then start it."),
        },
        body={"multipart/form-data": NewBatch, "application/json": Registration},
        retriable=True,
        examples=[OpenApiExample("A worklist", examples.REGISTRATION, request_only=True)],
    )
    def post(self, request: Request) -> HttpResponse:
        """With `files`, the batch starts by itself. With only a `worklist`, it is a draft to which files are added."""
        given = self.body(NewBatch)
        rows, files = given.get("worklist", []), given.get("files", [])
        version = _version(given)
        received = receive(opened(files))
        worklist = [SequenceEntry(order=order, **{"name": ""} | row) for order, row in enumerate(rows, 1)]

        def act() -> Answer:
            batch = register_batch(
                actor=self.actor,
                name=given["name"],
                method_version=version,
                worklist=worklist,
                received=received,
                start=given.get("start", bool(files or not rows)),
                simulated=given["simulated"],
                code_page=given.get("code_page", ""),
                **{name: value for name, value in given.items() if name.startswith("material_")},
            )
            return _answer(201 if batch.status == Batch.Status.DRAFT else 202, batch)

        return self.once(given | {"files": sorted(received, key=repr)}, act)


class OneBatch(Endpoint):
    @route("Batches", "get_batch", {200: (one(BatchDetail), "The batch.")})
    def get(self, request: Request, id: int) -> HttpResponse:
        """Gives the batch's progress, and each file's state and error. One unreadable file does not fail a batch.

        | `status` | Meaning |
        | --- | --- |
        | `draft` | The batch has not been started. |
        | `queued`, `processing` | The workers have it. `hold_up` gives the cause of any delay. |
        | `failed` | Nothing could be judged; see `error`. |
        | `in_review` | There are results, but they are drafts. `errors` lists the files that could not be read. |
        | `submitted`, `approved` | Every injection has reached at least that state. |
        """
        return reply(batch_detail(get_object_or_404(batches(), pk=id)))


class Files(Endpoint):
    parser_classes = [FormParser]
    writing = Permission.UPLOAD
    file_field = "files"

    @route("Batches", "add_files", {200: (one(BatchDetail), "The files are stored.")}, body=NewFiles, retriable=True)
    def post(self, request: Request, id: int) -> HttpResponse:
        """Adds files to a batch. A file that is sent twice counts once. A started batch is judged again."""
        batch = get_object_or_404(Batch, pk=id)
        given = self.body(NewFiles)
        received = receive(opened(given["files"]))

        def act() -> Answer:
            send_files(actor=self.actor, batch=batch, received=received, code_page=given.get("code_page", ""))
            return _answer(200, batch)

        return self.once(sorted(received, key=repr), act)


class Start(Endpoint):
    writing = Permission.UPLOAD

    @route("Batches", "start_batch", {202: (one(BatchDetail), "The batch has started.")}, retriable=True)
    def post(self, request: Request, id: int) -> HttpResponse:
        """Sends a draft to the workers. A listed file that is missing counts as failed until it is added."""
        batch = get_object_or_404(Batch, pk=id)
        return self.once(None, lambda: _answer(202, start_batch(actor=self.actor, batch=batch)))


def _version(given: dict[str, Any]) -> MethodVersion:
    method = Method.objects.filter(pk=given["method"]).first()
    if method is None:
        raise Refused(f"There is no method with the id {given['method']}.", "method")
    if "method_version" not in given:
        return method.version_in_use()
    version = method.versions.filter(number=given["method_version"]).first()
    if version is None:
        raise Refused(f"{method} has no version {given['method_version']}.", "method_version")
    return version


def _answer(status: int, batch: Batch) -> Answer:
    return answer(status, batch_detail(batches().get(pk=batch.pk)), reverse("api_batch", args=[batch.pk]))
