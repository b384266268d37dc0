"""The lists that next and previous lead through."""

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.gzip import gzip_page

from confirm_app.engine.batch.triage import Priority
from confirm_app.models import Batch, Result
from confirm_app.permissions import Permission
from confirm_app.queries.review_queue import PUT_BACK, queue
from confirm_app.queries.samples import replaced_results
from confirm_app.queries.signoff import AWAITS_REVIEW
from confirm_app.views.results.scene import result_or_404
from confirm_app.web.access import allow


def walk_name(request: HttpRequest, result: Result) -> str:
    if (name := request.GET.get("walk", "")) in ("queue", "sample", "analyte"):
        return name
    return "queue" if result.priority < Priority.ROUTINE or result.review in Result.PUT_BACK else "sample"


@allow(Permission.READ)
@gzip_page
def result_walk(request: HttpRequest, pk: int) -> HttpResponse:
    """As rows, since a queue may hold thousands of results."""
    result = result_or_404(pk)
    fields = ("id", "analyte", "injection__name", "verdict", "review", "finding")
    rows = list(_walked(result, walk_name(request, result)).values_list(*fields))
    return JsonResponse({"rows": rows, "replaced": list(replaced_results([result.batch_id]))})


def _walked(result: Result, name: str) -> QuerySet[Result]:
    if name == "queue":
        # With the reviewed ones, so that a finished review can be read again. `walk.js` leaves them out until then.
        return queue(result.batch).filter(Q(priority__lt=Priority.ROUTINE) | PUT_BACK | Q(pk=result.pk))
    if name == "sample":
        return Result.objects.filter(injection=result.injection_id).order_by("position")
    return result.batch.results.filter(analyte=result.analyte).order_by("injection__order", "injection_id")


@allow(Permission.READ)
def batch_review(request: HttpRequest, pk: int) -> HttpResponse:
    """Leads to the first result that awaits review, or else to the first of the queue."""
    batch = get_object_or_404(Batch, pk=pk)
    results = queue(batch)
    first = (results.filter(AWAITS_REVIEW).first() or results.first()) if batch.status in Batch.JUDGED else None
    if first and first.priority == Priority.REJECTED_RUN and not first.review:
        return redirect("batch_run", pk)
    return redirect("result_detail", first.pk) if first else redirect(batch.path)
