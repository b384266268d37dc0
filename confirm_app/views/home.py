"""The first page: what awaits me, what is processing, and what failed."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from confirm_app import jobs
from confirm_app.models import Batch, Method
from confirm_app.permissions import Permission
from confirm_app.queries import home as queries
from confirm_app.queries.trends.notices import out_of_control
from confirm_app.web.access import actor_of, allow, wants_json


@allow(Permission.READ)
def home(request: HttpRequest) -> HttpResponse:
    user, batches = actor_of(request), queries.listed_batches()
    sections = {
        "to_review": queries.section(queries.to_review(user)),
        "drafts": queries.section(batches.filter(status=Batch.Status.DRAFT, created_by=user)),
        "busy": queries.section(batches.filter(status__in=Batch.BUSY).order_by("id")),
        "trouble": queries.section(queries.with_trouble()),
        "recent": queries.section(batches),
    }
    lines = queries.batch_lines(batch for section in sections.values() for batch in section.batches)
    to_approve, more_to_approve = queries.to_approve(user)
    context = {
        **{
            name: {"lines": [lines[batch.pk]._replace(batch=batch) for batch in found], "more": more}
            for name, (found, more) in sections.items()
        },
        "disputed": queries.disputed(user),
        "out_of_control": out_of_control(),
        "to_approve": to_approve,
        "more_to_approve": more_to_approve,
        "no_worker": bool(sections["busy"].batches) and not jobs.workers_alive(),
        "has_method": Method.objects.exists,
    }
    if wants_json(request):
        return JsonResponse({"html": render_to_string("home/_overview.html", context, request)})
    return render(request, "home/home.html", context)
