"""Pairing an A sample with its B sample, and comparing the two."""

import re
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions.pairing import pair_samples, unpair_samples
from confirm_app.errors import Refused
from confirm_app.models import Sample, SamplePair
from confirm_app.permissions import Permission
from confirm_app.queries.sample_comparison import PLAIN_NEGATIVE, compare
from confirm_app.queries.sample_history import history_of_sample, work_on
from confirm_app.queries.samples import WholeSample, whole_sample
from confirm_app.queries.search import SearchTerms, find_samples
from confirm_app.views.samples.common import form_page, row_or_404, sent_sample
from confirm_app.views.samples.lines import draw, line_named, lines_of
from confirm_app.views.seen import seen_in
from confirm_app.web.access import actor_of, allow


class Partner(NamedTuple):
    own_side: str
    side: str
    row: Sample


def partner_of(sample: WholeSample) -> Partner | None:
    if sample.pair is None:
        return None
    return Partner("A", "B", sample.pair.b) if sample.pair.a in sample.parts else Partner("B", "A", sample.pair.a)


@allow(Permission.REVIEW, methods=("GET", "POST"))
def sample_pair(request: HttpRequest, pk: int) -> HttpResponse:
    row = row_or_404(pk)

    def pair() -> str:
        other, side = sent_sample(request), request.POST.get("side")
        if side not in ("a", "b"):
            raise Refused("Say whether this sample is the A sample or the B sample.")
        a, b = (row, other) if side == "a" else (other, row)
        pair_samples(actor=actor_of(request), a=a, b=b, seen=seen_in(request))
        return f"{a} is the A sample, and {b} is its B sample."

    def candidates(sample: WholeSample) -> dict[str, Any]:
        # The two bottles of a collection usually share a number.
        text = request.GET.get("q", "").strip() or max(re.findall(r"\d+", sample.name), key=len, default=sample.name)
        found, more = find_samples(SearchTerms(sample=text[:255]))
        others = [other for other in found if other.pk != sample.pk and not other.pair]
        return {"q": text, "others": others, "more": bool(more), "partner": partner_of(sample)}

    return form_page(request, row, "samples/pair.html", pair, candidates)


@allow(Permission.REVIEW, methods=("GET", "POST"))
def pair_undo(request: HttpRequest, pk: int) -> HttpResponse:
    pair = get_object_or_404(SamplePair, pk=pk)

    def undo() -> str:
        unpair_samples(actor=actor_of(request), pair=pair, why=request.POST.get("why", ""))
        return f"{pair} are no longer paired."

    return form_page(request, pair.a, "samples/unpair.html", undo, lambda _: {"pair": pair})


@allow(Permission.READ)
def sample_compare(request: HttpRequest, pk: int) -> HttpResponse:
    pair = whole_sample(row_or_404(pk)).pair
    if pair is None:
        return redirect("sample_detail", pk)
    a, b = whole_sample(pair.a), whole_sample(pair.b)
    rows = compare(a, b)
    notable = [row for row in rows if row.rank < PLAIN_NEGATIVE]
    asked = request.GET.get("analyte", "").casefold()
    shown = next((row for row in rows if row.analyte.casefold() == asked), rows[0] if rows else None)
    lines = [line_named(lines_of(sample), shown.analyte) if shown else None for sample in (a, b)]
    draw([line for line in lines if line])
    on_a, on_b = (work_on(history_of_sample(sample)) for sample in (a, b))
    people = [(name, *(work.get(pk, ("", []))[1] for work in (on_a, on_b))) for pk, (name, _) in (on_a | on_b).items()]
    context = {
        "pair": pair,
        "a": a,
        "b": b,
        "sides": [("A", a, lines[0]), ("B", b, lines[1])],
        "shown": shown,
        "notable": notable,
        "negatives": rows[len(notable) :],
        "people": people,
    }
    return render(request, "samples/compare.html", context)
