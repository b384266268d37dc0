"""The form that makes a profile, or its next version."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string

from confirm_app.actions import profiles
from confirm_app.engine.standards import Standard, get_standard
from confirm_app.errors import Stale
from confirm_app.models import ProfileVersion
from confirm_app.permissions import Permission
from confirm_app.views.profiles.criteria import TypedBand, changes_of, posted_criteria, stored_criteria
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal


class ProfileForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="Results and reports print it.")
    note = forms.CharField(
        required=False,
        max_length=4000,
        widget=forms.Textarea({"rows": 3}),
        help_text=(
            "Say why the profile differs from the standard, and which validation supports it. "
            "This is required if a limit is looser."
        ),
    )
    based_on = forms.IntegerField(widget=forms.HiddenInput)


@allow(Permission.EDIT_PROFILES, methods=("GET", "POST"))
def profile_new(request: HttpRequest, standard_id: str) -> HttpResponse:
    return _edit(request, get_standard(standard_id), None)


@allow(Permission.EDIT_PROFILES, methods=("GET", "POST"))
def profile_edit(request: HttpRequest, version_id: int) -> HttpResponse:
    """Starts from any version, so that an earlier one can be brought back."""
    source = get_object_or_404(ProfileVersion.objects.select_related("profile"), pk=version_id)
    return _edit(request, get_standard(source.standard), source)


@allow(Permission.EDIT_PROFILES, methods=("POST",))
def profile_preview(request: HttpRequest, standard_id: str) -> HttpResponse:
    """Each row's departure while the form is filled in. Nothing is stored."""
    criteria = posted_criteria(get_standard(standard_id), request.POST)
    cells = {row.parameter.name: render_to_string("profiles/_effect.html", {"row": row}) for row in criteria}
    return JsonResponse(cells)


def _edit(request: HttpRequest, standard: Standard, source: ProfileVersion | None) -> HttpResponse:
    posted = request.POST.copy() if request.method == "POST" else None
    latest = source.profile.latest.number if source else 0
    form = ProfileForm(posted, initial={"based_on": latest})
    del form.fields["name" if source else "based_on"]
    if posted is None:
        criteria = stored_criteria(standard, source.changes if source else {})
    else:
        criteria = posted_criteria(standard, posted)
        if faulty := [row.parameter.label for row in criteria if row.error]:
            form.add_error(None, f"Nothing is saved yet. Correct: {'; '.join(faulty)}.")
        elif form.is_valid():
            values = {"actor": actor_of(request), "changes": changes_of(criteria), **form.cleaned_data}
            try:
                if source:
                    version = profiles.add_profile_version(profile=source.profile, **values)
                else:
                    version = profiles.create_profile(standard=standard.id, **values)
            except REFUSALS as error:
                show_refusal(request, error, form)
                if isinstance(error, Stale):
                    posted["based_on"] = str(latest)
                    form.add_error(None, f"Look at version {latest} in another tab. Saving again supersedes it.")
            else:
                messages.success(request, f"Saved {version}. A method uses it once you choose it there.")
                return redirect("profile_version", version.pk)
    context = {"form": form, "standard": standard, "source": source, "criteria": criteria, "empty_band": TypedBand()}
    return render(request, "profiles/edit.html", context | {"number": latest + 1})
