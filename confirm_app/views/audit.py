"""Reading, filtering and exporting the audit trail."""

import tempfile
from datetime import date, datetime, time
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import OuterRef, Q, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from confirm_app import audit
from confirm_app.actions.audit_export import export_events
from confirm_app.audit.chain import keyed_hash
from confirm_app.audit.wording import action_words, values_of
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, Batch, User
from confirm_app.permissions import Permission
from confirm_app.queries.text_search import containing
from confirm_app.reports.spreadsheet import CSV_TYPE, XLSX_TYPE
from confirm_app.web.access import actor_of, allow


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class EventFilter(forms.Form):
    q = forms.CharField(label="Words", required=False, max_length=200, widget=forms.SearchInput)
    actor = forms.ModelChoiceField(User.objects.all(), label="Who", required=False, empty_label="Anybody")
    action = forms.CharField(label="Kind", required=False, widget=forms.Select)
    batch = forms.IntegerField(label="Batch number", required=False, min_value=1, max_value=2**62)
    since = _day("From")
    until = _day("To")
    subject = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        actions = AuditEvent.objects.order_by("action").values_list("action", flat=True).distinct()
        self.fields["action"].widget.choices = [("", "Any"), *((action, action_words(action)) for action in actions)]

    def events(self) -> QuerySet[AuditEvent]:
        """None if a filter cannot be read, rather than more than was asked for."""
        if not self.is_valid():
            return AuditEvent.objects.none()
        chosen = self.cleaned_data
        conditions = {
            "actor": chosen["actor"],
            "action": chosen["action"],
            "batch_id": chosen["batch"],
            "subject": chosen["subject"],
            "at__gte": _moment(chosen["since"], time.min),
            "at__lte": _moment(chosen["until"], time.max),
        }
        events = AuditEvent.objects.filter(**{name: value for name, value in conditions.items() if value})
        for word in chosen["q"].split():
            texts = ("summary", "why", "actor_login", "actor_name", "token", "before_json", "after_json")
            batches = Batch.objects.filter(containing(word, "name")).values("pk")
            events = events.filter(containing(word, *texts) | Q(batch_id__in=batches))
        return events


@allow(Permission.READ_AUDIT)
def audit_list(request: HttpRequest) -> HttpResponse:
    form = EventFilter(request.GET)
    page = Paginator(_with_batch_names(form.events()).reverse(), 100).get_page(request.GET.get("page"))
    return render(request, "audit/list.html", {"form": form, "events": page, "head": audit.head()})


@allow(Permission.READ_AUDIT)
def audit_event(request: HttpRequest, sequence: int) -> HttpResponse:
    event = get_object_or_404(_with_batch_names(AuditEvent.objects.all()), sequence=sequence)
    intact = keyed_hash(event) == event.hash
    context = {"event": event, "values": values_of(event), "intact": intact, "head": audit.head()}
    return render(request, "audit/event.html", context)


@allow(Permission.READ_AUDIT)
def audit_export(request: HttpRequest) -> FileResponse:
    form = EventFilter(request.GET)
    if not form.is_valid():
        raise Refused("A filter cannot be read. Correct it on the audit trail's page.")
    kind = request.GET.get("format", "csv")
    filters = {name: str(value) for name, value in form.cleaned_data.items() if value}
    file = tempfile.SpooledTemporaryFile(10_000_000)  # noqa: SIM115 (the response closes it)
    export_events(actor=actor_of(request), events=form.events(), filters=filters, kind=kind, file=file)
    file.seek(0)
    name = f"audit-trail-{timezone.localdate()}.{kind}"
    return FileResponse(file, as_attachment=True, filename=name, content_type=CSV_TYPE if kind == "csv" else XLSX_TYPE)


def _with_batch_names(events: QuerySet[AuditEvent]) -> QuerySet[AuditEvent]:
    return events.annotate(batch_name=Batch.objects.filter(pk=OuterRef("batch_id")).values("name"))


def _moment(day: date | None, clock: time) -> datetime | None:
    if day is None:
        return None
    within_utc = min(max(day, date(1970, 1, 1)), date(9998, 1, 1))  # the calendar's ends overflow in other zones
    return timezone.make_aware(datetime.combine(within_utc, clock))
