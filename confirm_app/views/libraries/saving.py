"""Saving a reference's spectrum to the laboratory's own library."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions.libraries import save_reference_spectra
from confirm_app.errors import Refused, Stale
from confirm_app.models import Library, Result
from confirm_app.permissions import Permission
from confirm_app.queries.libraries import reference_spectra
from confirm_app.views.libraries.sticks import sticks
from confirm_app.web.access import actor_of, allow, show_refusal

FIRST_LIBRARY = "Own library"


class SaveForm(forms.Form):
    library = forms.CharField(
        required=False,
        max_length=200,
        widget=forms.TextInput({"list": "own-libraries", "autocomplete": "off"}),
        help_text="One of the laboratory's own. A new name starts a new library.",
    )
    note = forms.CharField(required=False, max_length=4000, widget=forms.Textarea({"rows": 3}))
    revision = forms.IntegerField(required=False, widget=forms.HiddenInput)


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def library_save(request: HttpRequest, result_id: int) -> HttpResponse:
    result = get_object_or_404(Result.objects.select_related("injection", "batch"), pk=result_id)
    spectra = reference_spectra(result)
    own = list(Library.objects.filter(origin=Library.Origin.OWN).values_list("name", flat=True))
    usual = own[0] if own else FIRST_LIBRARY
    posted = request.POST.copy() if request.method == "POST" else None
    form = SaveForm(posted, initial={"library": usual, "revision": result.revision})
    if posted is not None and form.is_valid():
        name = form.cleaned_data.pop("library") or usual
        try:
            entries = save_reference_spectra(
                actor=actor_of(request), result=result, library_name=name, **form.cleaned_data
            )
        except Refused as error:
            show_refusal(request, error, form)
            if isinstance(error, Stale):  # the page now shows the newer spectrum
                posted["revision"] = str(result.revision)
        else:
            messages.success(request, f"Saved {result.analyte} to {name}.")
            return redirect("library_entry", entries[0].pk)
    context = {"form": form, "result": result, "own": own, "doubts": result.current.outcome.doubts}
    plots = [(spectrum, sticks(spectrum.peaks)) for spectrum in spectra]
    return render(request, "libraries/save.html", context | {"plots": plots})
