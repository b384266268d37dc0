"""Creating and reading methods and their versions."""

from typing import Any, NamedTuple, TypeVar, get_args

import msgspec
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from rest_framework import serializers
from rest_framework.request import Request

from confirm_app import encoding
from confirm_app.actions.idempotency import Answer
from confirm_app.actions.methods import Source, add_method_version, create_method
from confirm_app.api.describing import one, page, route
from confirm_app.api.endpoint import Endpoint, answer, reply
from confirm_app.api.inputs import Input, code_page_choice, identifier, text
from confirm_app.api.paging import PageQuery, each, filtered, page_of
from confirm_app.api.parsing import FormParser
from confirm_app.api.problems import Rejected
from confirm_app.api.replies import methods as replies
from confirm_app.engine import method as engine
from confirm_app.engine.errors import InputError
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.validation import method_faults
from confirm_app.errors import Refused
from confirm_app.models import Method, MethodVersion
from confirm_app.models.profile import Profile
from confirm_app.permissions import Permission
from confirm_app.readers.limits import LIMITS, past_limit
from confirm_app.readers.methods import Preview, preview_analytes, preview_levels
from confirm_app.readers.methods.merging import with_analytes

_Reply = TypeVar("_Reply", replies.MethodDetail, replies.VersionDetail)


class MethodQuery(PageQuery):
    name = text("The exact name. It also finds a retired method.")
    retired = serializers.BooleanField(required=False, help_text="If true, only the retired methods are listed.")


class DefinitionInput(Input):
    file = serializers.FileField(max_length=255, help_text="The transition list: `method.csv`, or a vendor's export.")
    levels = serializers.FileField(max_length=255, required=False, help_text="`levels.csv`, in long or wide form.")
    code_page = code_page_choice()
    standard = serializers.ChoiceField(sorted(STANDARDS), required=False)
    profile = identifier("A profile's id. Its latest version is taken, and must be of the same standard.")
    separation = serializers.ChoiceField(get_args(engine.Separation), required=False)
    ionization = serializers.ChoiceField(get_args(engine.Ionization), required=False)
    settings = serializers.DictField(required=False, help_text="A JSON object with fields of `Settings`.")
    note = text("Why this version was made.", 4000, blank=True)


class NewMethod(DefinitionInput):
    name = serializers.CharField(max_length=200)
    standard = serializers.ChoiceField(sorted(STANDARDS))


class NewVersion(DefinitionInput):
    based_on = identifier("The number of the latest version that you know. If there is a later one, the reply is 409.")


class _MethodWriter(Endpoint):
    parser_classes = [FormParser]
    writing = Permission.EDIT_METHODS
    file_field = "file"

    def read(self, kind: type[Input]) -> tuple[dict[str, Any], "_Lists"]:
        given, sources = self.body(kind), {}
        for field in ("file", "levels"):
            if file := given.get(field):
                if file.size > LIMITS.table_bytes:
                    raise Rejected(413, past_limit(f"The size of {file.name} in bytes", "table_bytes"), field)
                sources[field] = (file.name, file.path.read_bytes())
                given[field] = encoding.digest(sources[field][1])
        answers = {"encoding": given.get("code_page", "")}
        ions = preview_analytes(sources["file"][1], name=sources["file"][0], answers=answers)
        ions.require_ready()
        return given, _Lists(sources["file"], ions, sources.get("levels"))


class _Lists(NamedTuple):
    source: Source
    ions: Preview
    levels: Source | None

    def applied_to(self, base: engine.Method) -> engine.Method:
        method = with_analytes(base, self.ions.analytes, self.ions.mapping, levels=not self.levels)
        if not self.levels:
            return method
        try:
            page = self.ions.answers["encoding"]
            levels = preview_levels(self.levels[1], method.analytes, name=self.levels[0], code_page=page)
            levels.require_ready()
        except InputError as error:
            raise Refused(str(error), "levels") from None
        self.ions.notes += levels.notes
        return msgspec.structs.replace(method, analytes=levels.analytes, levels=levels.levels)

    def noted(self, reply: _Reply) -> _Reply:
        if self.ions.notes:
            reply["notes"] = self.ions.notes
        return reply


class Methods(_MethodWriter):
    @route("Methods", "list_methods", {200: (page(replies.MethodReply), "A page of methods.")}, query=MethodQuery)
    def get(self, request: Request) -> HttpResponse:
        """Every method that is not retired, with the number of its latest version."""
        query = self.query(MethodQuery)
        wanted = query if "name" in query else {"retired": False} | query
        methods = filtered(Method.objects.all(), wanted, name="name", retired="retired")
        return reply(page_of(request, query, methods, replies.method_replies))

    @route("Methods", "create_method", {201: (one(replies.MethodDetail), "Created.")}, body=NewMethod, retriable=True)
    def post(self, request: Request) -> HttpResponse:
        """Makes version 1 from a transition list.

        If you do not give `separation` and `ionization`, they are taken from each batch's data files.
        """
        given, lists = self.read(NewMethod)

        def act() -> Answer:
            definition = _definition(given, lists.applied_to(engine.Method(given["standard"], [], engine.NEW_SETTINGS)))
            method = create_method(
                actor=self.actor,
                name=given["name"],
                definition=definition,
                note=given.get("note", ""),
                source=lists.source,
            ).method
            return answer(201, lists.noted(replies.method_detail(method)), reverse("api_method", args=[method.pk]))

        return self.once(given, act)


class OneMethod(Endpoint):
    @route("Methods", "get_method", {200: (one(replies.MethodDetail), "The method.")})
    def get(self, request: Request, id: int) -> HttpResponse:
        """Gives one method, with the definition of its latest version."""
        return reply(replies.method_detail(get_object_or_404(Method, pk=id)))


class Versions(_MethodWriter):
    @route("Methods", "list_versions", {200: (page(replies.VersionReply), "A page of versions.")}, query=PageQuery)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Lists the method's versions. A version's definition never changes."""
        versions = get_object_or_404(Method, pk=id).versions.select_related("created_by", "approval").defer("text")
        return reply(page_of(request, self.query(PageQuery), versions, each(replies.version_reply)))

    @route("Methods", "add_version", {201: (one(replies.VersionDetail), "Created.")}, body=NewVersion, retriable=True)
    def post(self, request: Request, id: int) -> HttpResponse:
        """Makes a new version, with the analytes of the new list.

        The standard, profile, settings and levels stay as they were, unless you send them.
        """
        method = get_object_or_404(Method, pk=id)
        given, lists = self.read(NewVersion)

        def act() -> Answer:
            latest = method.latest
            version = add_method_version(
                actor=self.actor,
                method=method,
                definition=_definition(given, lists.applied_to(latest.definition)),
                based_on=given.get("based_on", latest.number),
                note=given.get("note", ""),
                source=lists.source,
            )
            return answer(
                201, lists.noted(replies.version_detail(version)), reverse("api_version", args=[id, version.number])
            )

        return self.once(given, act)


class OneVersion(Endpoint):
    @route("Methods", "get_version", {200: (one(replies.VersionDetail), "The version.")})
    def get(self, request: Request, id: int, number: int) -> HttpResponse:
        """Gives one version, with its definition."""
        return reply(replies.version_detail(get_object_or_404(MethodVersion, method__pk=id, number=number)))


def _definition(given: dict[str, Any], base: engine.Method) -> engine.Method:
    standard = given.get("standard", base.standard)
    kept = base.profile if standard == base.standard else None
    profile = _profile(given["profile"], standard) if "profile" in given else kept
    values = msgspec.to_builtins(base.settings) | given.get("settings", {})
    values |= {name: given[name] for name in ("separation", "ionization") if name in given}
    try:
        settings = msgspec.convert(values, engine.Settings)
        definition = msgspec.structs.replace(base, standard=standard, settings=settings, profile=profile)
        causes = [fault.cause for fault in method_faults(definition) if fault.place == "settings"]
    except (msgspec.ValidationError, UnicodeError, OverflowError) as error:
        causes = [str(error)]
    if causes:
        raise Refused("; ".join(causes), "settings")
    return definition


def _profile(profile_id: int, standard: str) -> engine.Profile:
    profile = Profile.objects.filter(pk=profile_id).first()
    if profile is None:
        raise Refused(f"There is no profile with the id {profile_id}.", "profile")
    latest = profile.latest
    if latest.standard != standard:
        raise Refused(f"{profile} is a profile of {latest.standard}, not of {standard}.", "profile")
    return latest.definition
