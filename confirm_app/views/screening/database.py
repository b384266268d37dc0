"""The pages of the RTi database."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.utils.http import content_disposition_header

from confirm_app.actions import rti_database
from confirm_app.actions.method_drafts import begin_draft
from confirm_app.actions.screening_drafts import add_suspects
from confirm_app.engine.checks.rti import MAX_DEVIATION_PERCENT
from confirm_app.engine.library.hits import compound_key
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Batch, Method, MethodDraft, RtiScale, RtiValue, User
from confirm_app.permissions import Permission
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.rti_database import (
    IndexedCompound,
    compounds_of,
    marker_set_of,
    saved_revisions,
    scales_to_import_into,
)
from confirm_app.queries.screening import reference_rti
from confirm_app.readers.limits import LIMITS
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.seen import keeps_reason
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal

ROWS_A_PAGE = 100
WIDE_SPREAD_PERCENT = MAX_DEVIATION_PERCENT / 2  # beyond it, one true peak in twenty would lie outside the limit


class ImportForm(forms.Form):
    file = forms.FileField(
        label="Table",
        help_text="CSV or xlsx with the columns analyte, formula, adduct and rti, and optionally sd and n.",
    )
    column = forms.CharField(max_length=200, widget=forms.TextInput({"list": "columns", "autocomplete": "off"}))
    marker_set = forms.ChoiceField(choices=lambda: [(name, name) for name in scales_to_import_into()])


@allow(Permission.READ)
def rti_scale_list(request: HttpRequest) -> HttpResponse:
    return _scales(request, ImportForm())


def _scales(request: HttpRequest, form: ImportForm) -> HttpResponse:
    scales = RtiScale.objects.annotate(size=Count("measurements")).filter(size__gt=0).order_by("column", "marker_set")
    return render(request, "screening/scales.html", {"scales": scales, "form": form, "columns": _columns()})


def _columns() -> list[str]:
    return sorted(set(RtiScale.objects.values_list("column", flat=True)))


@allow(Permission.EDIT_METHODS, methods=("POST",))
def rti_import(request: HttpRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES)
    if form.is_valid():
        file = form.cleaned_data.pop("file")
        try:
            scale, count, notes = rti_database.import_rti_values(
                actor=actor_of(request),
                file_name=file.name,
                content=file.read(LIMITS.table_bytes + 1),
                **form.cleaned_data,
            )
        except REFUSALS as error:
            show_refusal(request, error, form)
        else:
            messages.success(request, " ".join([f"Imported {count:,} value{pluralize(count)}.", *notes]))
            return redirect("rti_scale", scale.pk)
    return _scales(request, form)


@allow(Permission.READ)
def rti_scale(request: HttpRequest, scale_id: int) -> HttpResponse:
    scale, words = get_object_or_404(RtiScale, pk=scale_id), request.GET.get("q", "").strip()
    context = {
        "scale": scale,
        "q": words,
        "page": Paginator(_matching(scale, words), ROWS_A_PAGE).get_page(request.GET.get("page")),
        "wide_spread": WIDE_SPREAD_PERCENT,
        "drafts": MethodDraft.objects.filter(owner=actor_of(request)).order_by("-changed_at"),
        "methods": Method.objects.order_by("name"),
    }
    return render(request, "screening/scale.html", context)


def _matching(scale: RtiScale, words: str) -> list[IndexedCompound]:
    key = compound_key(words)
    return [one for one in compounds_of(scale) if key in one.key or (one.known and key == one.known.formula.casefold())]


@allow(Permission.READ)
def rti_export(request: HttpRequest, scale_id: int) -> HttpResponse:
    scale = get_object_or_404(RtiScale, pk=scale_id)
    content = rti_database.export_rti_values(actor=actor_of(request), scale=scale)
    disposition = content_disposition_header(True, f"rti-{scale.pk}.csv")
    return HttpResponse(content, "text/csv; charset=utf-8", headers={"Content-Disposition": disposition})


@allow(Permission.EDIT_METHODS, methods=("POST",))
def rti_take(request: HttpRequest, scale_id: int) -> HttpResponse:
    scale, actor, keys = get_object_or_404(RtiScale, pk=scale_id), actor_of(request), request.POST.getlist("compound")
    if request.POST.get("which") == "all":
        keys = [compound.key for compound in _matching(scale, request.POST.get("q", ""))]
    kind, _, number = request.POST.get("into", "").partition(":")
    with transaction.atomic():
        taken = add_suspects(actor=actor, scale=scale, keys=keys, draft=_draft(actor, kind, number))
    added, updated = len(taken.added), len(taken.updated)
    told = f"Added {added:,} suspect{pluralize(added)}."
    messages.success(request, told + f" Set the RTi of {listed(taken.updated)}." * bool(updated))
    if taken.left_out:
        why = "The database has no ions for them, or the method uses the name for another compound."
        messages.warning(request, f"Left out: {listed(taken.left_out)}. {why}")
    return redirect("method_draft", taken.draft.pk)


def _draft(actor: User, kind: str, number: str) -> MethodDraft | None:
    """The actor's latest draft of a method serves, if there is one. None: a new method is wanted."""
    if kind not in ("draft", "method"):
        return None
    if not is_whole_number(number):
        raise Refused("Choose the method to which the suspects are added.", "into")
    own = MethodDraft.objects.filter(owner=actor)
    if kind == "draft":
        if draft := own.filter(pk=number).first():
            return draft
        raise Conflict("This draft has been saved or discarded.", "into")
    method = get_object_or_404(Method, pk=number)
    draft = own.filter(method=method).order_by("pk").last()
    return draft or begin_draft(actor=actor, definition=method.latest.definition, method=method)


@allow(Permission.READ)
def rti_compound(request: HttpRequest, value_id: int) -> HttpResponse:
    """All values of the compound that this one belongs to."""
    value = get_object_or_404(RtiValue.objects.select_related("scale"), pk=value_id)
    compound = next((one for one in compounds_of(value.scale) if one.key == compound_key(value.name)), None)
    if compound is None:
        raise Http404
    counts = dict(compound.values)
    values = RtiValue.objects.filter(pk__in=counts).select_related("created_by", "revision__result__batch")
    context = {"scale": value.scale, "compound": compound, "values": [(one, counts[one.pk]) for one in values]}
    return render(request, "screening/compound.html", context)


@allow(Permission.EDIT_METHODS, methods=("POST",))
@keeps_reason
def rti_remove(request: HttpRequest, value_id: int) -> HttpResponse:
    value = get_object_or_404(RtiValue, pk=value_id)
    count = rti_database.remove_rti_values(
        actor=actor_of(request),
        value=value,
        reason=request.POST.get("reason", ""),
        whole_file="whole_file" in request.POST,
    )
    messages.success(request, f"Removed {count:,} value{pluralize(count)}.")
    return redirect("rti_scale", value.scale_id)


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def batch_save_rti(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    method, column = batch.method_version.definition, request.POST.get("column", "")
    if batch.status not in Batch.JUDGED or not batch.method_version.has_markers:
        return redirect("batch_detail", pk)
    if request.method == "POST":
        pairs = (text.partition(":")[::2] for text in request.POST.getlist("value"))
        ticked = [(int(one), int(other)) for one, other in pairs if is_whole_number(one) and is_whole_number(other)]
        try:
            scale = rti_database.save_reference_rti(
                actor=actor_of(request), batch=batch, column=column, revisions=ticked
            )
        except REFUSALS as error:
            show_refusal(request, error)
        else:
            messages.success(request, f"Saved {len(ticked):,} value{pluralize(len(ticked))}.")
            return redirect("rti_scale", scale.pk)
    saved = saved_revisions(pk)
    rows = [(one, (one.result.pk, one.result.revision) in saved) for one in reference_rti(batch)]
    context = {
        "batch": batch,
        "tab": "screening",
        "rows": rows,
        "has_new": any(one.value and not is_saved for one, is_saved in rows),
        "column": column,
        "columns": _columns(),
        "marker_set": marker_set_of(method),
    }
    return render(request, "screening/save.html", context)
