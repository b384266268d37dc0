"""The editor. Its script sends the whole draft as one JSON body, so no limit on a form's fields is ever met."""

import json
from typing import Any, TypeVar

import msgspec
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse, RawPostDataException
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse

from confirm_app.actions import method_drafts
from confirm_app.engine import judging
from confirm_app.engine.differences import weighed_differences
from confirm_app.engine.levels_fit import idle_cutoff_notices
from confirm_app.errors import Conflict, Refused
from confirm_app.models.method_draft import MethodDraft
from confirm_app.permissions import Permission
from confirm_app.queries.methods import departures, shared_advice
from confirm_app.readers.methods.typed import Typed, read_typed
from confirm_app.views.methods.choices import editor_choices, editor_fields
from confirm_app.views.methods.versions import version_or_404
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow

T = TypeVar("T")


class Keeping(msgspec.Struct):
    content: dict[str, Any]
    name: str = ""
    revision: int | None = None


class Saving(msgspec.Struct):
    revision: int
    note: str = ""
    based_on: int | None = None


@allow(Permission.EDIT_METHODS, methods=("POST",))
def method_edit(request: HttpRequest, pk: int) -> HttpResponse:
    """Begins a draft from this version. From the latest, it goes back to the actor's draft if there is one."""
    version, actor = version_or_404(pk), actor_of(request)
    method = None if "copy" in request.POST else version.method
    draft = None
    if method and method.latest == version:
        own = method.drafts.filter(owner=actor).exclude(revision=0).order_by("-pk")
        if draft := own.first():
            messages.info(request, "This is the draft that you left unsaved. Discard it to begin again.")
    seen_latest = int(text) if is_whole_number(text := request.POST.get("latest", "")) else None
    name = f"Copy of {version.method.name}"[:200]
    draft = draft or method_drafts.begin_draft(
        actor=actor, definition=version.definition, name=name, method=method, seen_latest=seen_latest
    )
    return redirect("method_draft", draft.pk)


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def method_draft(request: HttpRequest, pk: int) -> HttpResponse:
    draft = own_draft(request, pk)
    if request.method == "POST":
        sent = body_of(request, Keeping)
        typed = method_drafts.keep_draft(actor=actor_of(request), draft=draft, **msgspec.structs.asdict(sent))
        return JsonResponse({"revision": draft.revision, "findings": _findings(typed)})
    content = json.loads(draft.text)
    state = {"content": content, "name": draft.name, "revision": draft.revision}
    state |= {"findings": _findings(read_typed(content)), "has_proposal": draft.proposals.exists()}
    context = {"draft": draft, "state": state | editor_choices(), **editor_fields()}
    return render(request, "methods/editor.html", context)


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def method_draft_save(request: HttpRequest, pk: int) -> HttpResponse:
    """GET says what saving would change, and against which version."""
    draft = own_draft(request, pk)
    if request.method == "POST":
        sent = msgspec.structs.asdict(body_of(request, Saving))
        version = method_drafts.save_draft(actor=actor_of(request), draft=draft, **sent)
        messages.success(request, f"Saved {version}.")
        return JsonResponse({"next": reverse("method_version", args=[version.pk])})
    method = read_typed(json.loads(draft.text)).require_sound()
    latest = draft.method.latest if draft.method else None
    context = {
        "draft": draft,
        "latest": latest,
        "definition": method,
        "criteria": judging.criteria_name(method.standard, method.profile),
        "differences": weighed_differences(latest.definition, method) if latest else [],
        "errors": [advice for advice in shared_advice(method) if advice.level == "error"],
    }
    html = render_to_string("methods/saving.html", context, request)
    return JsonResponse({"html": html, "latest": latest.number if latest else None})


@allow(Permission.EDIT_METHODS, methods=("POST",))
def method_draft_discard(request: HttpRequest, pk: int) -> HttpResponse:
    method_drafts.discard_draft(actor=actor_of(request), draft=own_draft(request, pk))
    messages.info(request, "The draft was discarded.")
    return redirect("method_list")


def own_draft(request: HttpRequest, pk: int) -> MethodDraft:
    drafts = MethodDraft.objects.filter(owner=actor_of(request)).select_related("method")
    if request.method == "POST" and not drafts.filter(pk=pk).exists():
        raise Conflict("This draft has been saved or discarded.", "draft")
    return get_object_or_404(drafts, pk=pk)


def body_of(request: HttpRequest, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(request.body, type=kind)
    except (ValueError, msgspec.DecodeError, RecursionError, RawPostDataException) as error:
        raise Refused(f"The request cannot be read: {error}") from error


def _findings(typed: Typed) -> list[dict[str, Any]]:
    """Faults prevent saving; errors mean that the standard cannot be met. `analytes` are positions."""
    positions = {analyte.name: position for position, analyte in enumerate(typed.method.analytes)}
    shared: dict[tuple[str, str, str, str], list[int]] = {}

    def add(level: str, clause: str, message: str, path: str, analytes: list[int]) -> None:
        shared.setdefault((level, clause, message, path), []).extend(analytes)

    for problem in typed.problems:
        add("fault", "", problem.message, problem.path, [] if problem.analyte is None else [problem.analyte])
    if not any(problem.path == "profile" for problem in typed.problems):
        named = msgspec.structs.replace(typed.method, analytes=[a for a in typed.method.analytes if a.name and a.ions])
        for level, clause, message, names in shared_advice(named):
            add(level, clause, message, "", [positions[name] for name in names])
        for name, departure in departures(named):
            message = departure.message + (", which loosens the standard" if departure.loosens else "")
            add("departure", departure.clause, message, "", [positions[name]] if name else [])
    for notice in idle_cutoff_notices(typed.method):
        add("advice", "", notice, "levels", [])
    return [
        {"level": level, "clause": clause, "message": message, "path": path, "analytes": analytes}
        for (level, clause, message, path), analytes in shared.items()
    ]
