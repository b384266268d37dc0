"""Reading one injection, mending its row of the worklist, and replacing its file."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from confirm_app.actions.files import replace_file
from confirm_app.actions.injections import update_injections
from confirm_app.api.describing import one, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.api.inputs import Input, identifier, text
from confirm_app.api.parsing import FormParser, JsonParser
from confirm_app.api.replies.batches import InjectionReply, injection_reply
from confirm_app.models import Injection
from confirm_app.permissions import Permission

_INJECTION = {200: (one(InjectionReply), "The injection.")}
_SEEN = "The number of the last audit event that you know. If a later one affects this change, the reply is 409."


class InjectionChange(Input):
    name = text("The injection's name.", 255)
    sample_id = text("The LIMS's own identifier.", 255, blank=True)
    role = serializers.ChoiceField(Injection.Role.values, required=False)
    level = text(
        "One of the method's levels, for a reference or a positive control. An empty text removes it.", blank=True
    )
    dilution = serializers.FloatField(required=False, help_text="Above 0. It multiplies the concentration.")
    cutoff_factor = serializers.FloatField(required=False, help_text="Above 0. It multiplies the sample's cut-offs.")
    reason = text("Required once the batch has been judged.", 4000, blank=True)
    seen = identifier(_SEEN)


class Replacement(Input):
    file = serializers.FileField(max_length=255)
    reason = text("Required if the earlier file could be read.", 4000, blank=True)
    seen = identifier(_SEEN)


class OneInjection(Endpoint):
    parser_classes = [JsonParser]
    writing = Permission.UPLOAD

    @route("Batches", "get_injection", _INJECTION)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Gives one injection, with the same fields as in its batch's `injections`."""
        return reply(injection_reply(get_object_or_404(Injection, pk=id)))

    @route("Batches", "change_injection", _INJECTION, body=InjectionChange)
    def patch(self, request: Request, id: int) -> HttpResponse:
        """Corrects a row of the worklist. A started batch is judged again. A signed injection cannot be changed."""
        injection, given = get_object_or_404(Injection, pk=id), self.body(InjectionChange)
        why, seen = given.pop("reason", ""), given.pop("seen", None)
        update_injections(actor=self.actor, batch=injection.batch, changes={id: given}, why=why, seen=seen)
        return reply(injection_reply(get_object_or_404(Injection, pk=id)))


class InjectionFile(Endpoint):
    parser_classes = [FormParser]
    writing = Permission.UPLOAD
    file_field = "file"

    @route("Batches", "replace_file", _INJECTION, body=Replacement)
    def put(self, request: Request, id: int) -> HttpResponse:
        """Replaces a wrong or unreadable file. The earlier file is still kept."""
        injection, given = get_object_or_404(Injection, pk=id), self.body(Replacement)
        with given["file"].path.open("rb") as stream:
            upload, why = (given["file"].name, stream), given.get("reason", "")
            injection = replace_file(
                actor=self.actor, injection=injection, upload=upload, why=why, seen=given.get("seen")
            )
        return reply(injection_reply(injection))
