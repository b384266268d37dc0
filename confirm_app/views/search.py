"""Searching across batches."""

import re
from typing import Any, get_args

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from confirm_app.engine.quantities import Finding
from confirm_app.engine.table import Verdict
from confirm_app.models import Batch, Injection
from confirm_app.permissions import Permission
from confirm_app.queries.home import batch_lines
from confirm_app.queries.samples import replaced_results, sample_rows
from confirm_app.queries.search import BUSY, TROUBLED, Place, SearchTerms, find_batches, find_results, find_samples
from confirm_app.web.access import allow

_VERDICTS = [(verdict, verdict.replace("_", " ").capitalize()) for verdict in get_args(Verdict)]
_STATES = [*Batch.Status.choices, (BUSY, "Under way"), (TROUBLED, "Any failure")]


def _text(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=255, widget=forms.SearchInput)


def _choice(label: str, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", "Any"), *choices])


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class SearchForm(forms.Form):
    sample = _text("Sample, ID or file")
    analyte = _text("Analyte")
    finding = _choice("Finding", [(finding, finding.capitalize()) for finding in get_args(Finding)])
    verdict = _choice("Verdict", _VERDICTS)
    role = _choice("Role", Injection.Role.choices)
    batch = _text("Batch")
    state = _choice("State", _STATES)
    since = _day("Uploaded from")
    until = _day("Until")

    def clean(self) -> None:
        for name in ("since", "until"):
            if (day := self.cleaned_data.get(name)) and not 1970 <= day.year <= 2999:
                self.add_error(name, "Give a year from 1970 to 2999.")


@allow(Permission.READ)
def search(request: HttpRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        criteria, after = SearchTerms(**form.cleaned_data), _place(request.GET.get("after", ""))
        show = request.GET.get("show") or ("results" if criteria.about_results else "batches")
        if show == "results":
            results, following = find_results(criteria, after)
            rows = sample_rows(result.injection for result in results)
            context["results"] = [(result, rows.get(result.injection_id)) for result in results]
            context["replaced"] = replaced_results({result.batch_id for result in results})
            context["with_findings"] = any(result.finding or result.amount for result in results)
            asked = "show" in request.GET or criteria.verdict or criteria.finding or criteria.analyte
            if not (results or asked):
                show = "batches"  # the sample may be in a batch that has no results yet
        if show == "samples":
            context["samples"], following = find_samples(criteria, after)
        elif show != "results":
            batches, following = find_batches(criteria, after)
            context["lines"] = list(batch_lines(batches).values())
        context |= {
            "show": show,
            "filtered": criteria != SearchTerms(),
            "after": after,
            "following": following and f"{following.batch}-{following.result}",
        }
    return render(request, "home/search.html", context)


def _place(text: str) -> Place | None:
    match = re.fullmatch(r"([0-9]{1,17})-([0-9]{1,17})", text)
    return Place(int(match[1]), int(match[2])) if match else None
