"""The two answers to a conflict, a replacement and an analyst's conclusion, and taking either back."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from confirm_app.actions.reinjections import replace_injection, take_back_replacement
from confirm_app.actions.settlements import conclude, take_back_conclusion
from confirm_app.engine.concluding import is_decisive
from confirm_app.errors import Refused
from confirm_app.models import Reinjection
from confirm_app.permissions import Permission
from confirm_app.queries.samples import WholeSample, sample_rows, whole_sample
from confirm_app.views.samples.common import chosen, form_page, row_or_404
from confirm_app.views.samples.lines import draw, line_named, lines_of
from confirm_app.views.seen import seen_in
from confirm_app.web.access import actor_of, allow


@allow(Permission.REVIEW, methods=("GET", "POST"))
def sample_replace(request: HttpRequest, pk: int) -> HttpResponse:
    row, sent = row_or_404(pk), request.POST if request.method == "POST" else request.GET

    def replace() -> str:
        injections = whole_sample(row).by_id
        earlier = chosen(sent.get("replaces"), injections, "Choose the injection whose results are replaced.")
        later = chosen(sent.get("injection"), injections, "Choose the reinjection.")
        analytes = [] if sent.get("scope") == "all" else sent.getlist("analyte")
        if not analytes and sent.get("scope") != "all":
            raise Refused("Tick at least one analyte, or replace all analytes.")
        shown: dict[str, Any] = {"reason": sent.get("why", ""), "seen": seen_in(request)}
        replace_injection(actor=actor_of(request), injection=later, replaces=earlier, analytes=analytes, **shown)
        scope = f"{len(analytes)} analytes" if len(analytes) > 1 else analytes[0] if analytes else "all analytes"
        return f"{later} replaces {earlier} for {scope}."

    def choices(sample: WholeSample) -> dict[str, Any]:
        return {"lines": lines_of(sample), "sent": sent, "ticked": sent.getlist("analyte")}

    return form_page(request, row, "samples/replace.html", replace, choices)


@allow(Permission.REVIEW, methods=("GET", "POST"))
def replacement_take_back(request: HttpRequest, pk: int) -> HttpResponse:
    reinjection = get_object_or_404(Reinjection, pk=pk)
    row = sample_rows([reinjection.replaces]).get(reinjection.replaces_id)
    if row is None:
        raise Http404("The replaced injection no longer belongs to a sample.")

    def take_back() -> str:
        why = request.POST.get("why", "")
        take_back_replacement(actor=actor_of(request), reinjection=reinjection, why=why, seen=seen_in(request))
        return f"{reinjection.injection} no longer replaces {reinjection.replaces}."

    return form_page(request, row, "samples/unreplace.html", take_back, lambda _: {"reinjection": reinjection})


@allow(Permission.REVIEW, methods=("GET", "POST"))
def sample_conclude(request: HttpRequest, pk: int) -> HttpResponse:
    """With a conclusion in force, the page takes it back."""
    row, analyte, sent = row_or_404(pk), request.GET.get("analyte", ""), request.POST

    def act() -> str:
        shared: dict[str, Any] = {"actor": actor_of(request), "sample": row, "analyte": analyte}
        if sent.get("do") == "take_back":
            take_back_conclusion(why=sent.get("why", ""), seen=seen_in(request), **shared)
            return f"The conclusion for {analyte} has been taken back."
        ticked, injections = (
            [] if sent.get("do") == "inconclusive" else sent.getlist("relied_on"),
            whole_sample(row).by_id,
        )
        if not ticked and sent.get("do") != "inconclusive":
            raise Refused("Tick the results to rely on, or conclude that the sample is inconclusive.")
        relied_on = [chosen(value, injections, "That injection is no longer in this sample.").pk for value in ticked]
        conclude(relied_on=relied_on, reason=sent.get("why", ""), seen=seen_in(request), **shared)
        return f"Your conclusion for {analyte} is recorded."

    def results(sample: WholeSample) -> dict[str, Any]:
        line = line_named(lines_of(sample), analyte)
        draw([line] if line else [])
        choices = [each for each in line.contributors if each.stands and is_decisive(each.contribution)] if line else []
        return {"line": line, "choices": choices, "ticked": sent.getlist("relied_on")}

    return form_page(request, row, "samples/conclude.html", act, results)
