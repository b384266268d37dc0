"""The pages of marker sets for RTi: the presets, and the laboratory's own."""

from collections.abc import Sequence
from itertools import zip_longest
from pathlib import PurePath
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions import marker_sets
from confirm_app.engine.errors import InputError
from confirm_app.engine.markers import (
    MAX_CARBONS,
    MAX_MARKERS,
    PRESETS,
    MarkerIons,
    MarkerPreset,
    alkane_ions,
    alkanes,
    preset_ions,
)
from confirm_app.errors import Refused, Stale
from confirm_app.models import MarkerSet
from confirm_app.permissions import Permission
from confirm_app.queries.marker_sets import available_marker_sets, ions_of_marker_sets
from confirm_app.readers.limits import LIMITS
from confirm_app.readers.markers import ions_as_text, ions_from_text, read_markers
from confirm_app.views.typed_numbers import as_typed, is_whole_number, typed_number
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal

FEWEST_ROWS = 4


class TypedMarker(NamedTuple):
    name: str = ""
    marker_index: str = ""
    rt_min: str = ""
    ions: str = ""


class MarkerSetForm(forms.Form):
    name = forms.CharField(label="Name of the set", max_length=200)
    revision = forms.IntegerField(widget=forms.HiddenInput)


class AlkanesForm(forms.Form):
    first = forms.IntegerField(label="From C", initial=8, min_value=1, max_value=MAX_CARBONS)
    last = forms.IntegerField(label="To C", initial=40, min_value=2, max_value=MAX_CARBONS)
    step = forms.IntegerField(label="In steps of", initial=2, min_value=1, max_value=MAX_CARBONS)

    def clean(self) -> None:
        values = self.cleaned_data
        if not self.errors and (second := values["first"] + values["step"]) > values["last"]:
            self.add_error("last", f"A set needs at least two alkanes, in rising order. End at C{second} or later.")


@allow(Permission.READ)
def marker_set_list(request: HttpRequest) -> HttpResponse:
    return _list(request, AlkanesForm())


def _list(request: HttpRequest, series: AlkanesForm) -> HttpResponse:
    sets = [(own.name, _as_rows(own.markers, own.ions), own) for own in MarkerSet.objects.all()]
    presets = [(name, _as_rows(markers, preset_ions(name)), None) for name, markers in PRESETS.items()]
    return render(request, "marker_sets/list.html", {"sets": [*sets, *presets], "alkanes": series})


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def marker_set_new(request: HttpRequest) -> HttpResponse:
    """Empty, a copy of the set `like`, or alkanes."""
    like = request.GET.get("like", "")
    name, markers, ions = "", available_marker_sets().get(like, []), ions_of_marker_sets().get(like, {})
    if request.GET.keys() & AlkanesForm.base_fields.keys():
        if not (series := AlkanesForm(request.GET)).is_valid():
            return _list(request, series)
        markers = alkanes(**series.cleaned_data)
        name, ions = f"Alkanes {markers[0].name[2:]} to {markers[-1].name[2:]}", alkane_ions(markers)
    return _edit(request, None, name, _as_rows(markers, ions))


@allow(Permission.EDIT_METHODS, methods=("POST",))
def marker_set_import(request: HttpRequest) -> HttpResponse:
    """Shows what the file holds in the form of a new set. Nothing is stored until that is saved."""
    if (file := request.FILES.get("file")) is None:
        raise Refused("Choose a file of markers.", "file")
    markers, ions, notes = read_markers(file.read(LIMITS.table_bytes + 1), name=file.name or "")
    if len(markers) > MAX_MARKERS:
        raise InputError(f"it has {len(markers)} markers, but a set holds at most {MAX_MARKERS}", file.name or "")
    form = MarkerSetForm(initial={"name": PurePath(file.name or "").stem})
    del form.fields["revision"]
    messages.info(request, " ".join([f"Read from {file.name}. Check the markers, and save the set.", *notes]))
    return render(request, "marker_sets/edit.html", {"form": form, "own": None, "rows": _as_rows(markers, ions)})


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def marker_set_edit(request: HttpRequest, set_id: int) -> HttpResponse:
    own = get_object_or_404(MarkerSet, pk=set_id)
    return _edit(request, own, own.name, _as_rows(own.markers, own.ions))


@allow(Permission.EDIT_METHODS, methods=("POST",))
def marker_set_remove(request: HttpRequest, set_id: int) -> HttpResponse:
    own = get_object_or_404(MarkerSet, pk=set_id)
    revision = int(text) if is_whole_number(text := request.POST.get("revision", "")) else None
    marker_sets.remove_marker_set(actor=actor_of(request), marker_set=own, revision=revision)
    messages.success(request, f"Removed the marker set {own}.")
    return redirect("marker_set_list")


def _edit(request: HttpRequest, own: MarkerSet | None, name: str, rows: list[TypedMarker]) -> HttpResponse:
    posted = request.POST.copy() if request.method == "POST" else None
    form = MarkerSetForm(posted, initial={"name": name, "revision": own.revision if own else None})
    if own is None:
        del form.fields["revision"]
    if posted is not None:
        rows = _typed_rows(posted)
    if posted is not None and form.is_valid():
        try:
            values = {"actor": actor_of(request), **_markers_and_ions(rows), **form.cleaned_data}
            saved = (
                marker_sets.change_marker_set(marker_set=own, **values)
                if own
                else marker_sets.create_marker_set(**values)
            )
        except REFUSALS as error:
            show_refusal(request, error, form)
            if own and isinstance(error, Stale):
                posted["revision"] = str(own.revision)
                form.add_error(None, "Look at the set in another tab. Saving again replaces it.")
        else:
            messages.success(request, f"Saved the marker set {saved}.")
            return redirect("marker_set_list")
    rows += [TypedMarker()] * (FEWEST_ROWS - len(rows))
    return render(request, "marker_sets/edit.html", {"form": form, "own": own, "rows": rows})


def _as_rows(markers: Sequence[MarkerPreset], ions: MarkerIons) -> list[TypedMarker]:
    return [
        TypedMarker(name, as_typed(index), as_typed(rt_min), ions_as_text(ions.get(name, ())))
        for name, index, rt_min in markers
    ]


def _typed_rows(posted: QueryDict) -> list[TypedMarker]:
    cells = zip_longest(*(posted.getlist(f"marker.{cell}") for cell in TypedMarker._fields), fillvalue="")
    return [TypedMarker(*map(str.strip, row)) for row in cells if "".join(row).strip()]


def _markers_and_ions(rows: list[TypedMarker]) -> dict[str, Any]:
    markers, ions = [], {}
    for number, row in enumerate(rows, 1):
        try:
            rt_min = typed_number(row.rt_min, "the time") if row.rt_min else None
            markers.append(MarkerPreset(row.name, typed_number(row.marker_index, "the index"), rt_min))
            ions[row.name] = ions_from_text(row.ions)
        except ValueError as error:
            raise InputError(str(error), place=f"Row {number}") from None
    return {"markers": markers, "ions": ions}
