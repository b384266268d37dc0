"""The administrator's page of webhooks, with the log of deliveries."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions import webhooks
from confirm_app.errors import Refused
from confirm_app.models.feed import FeedEntry
from confirm_app.models.webhook import Delivery, Webhook
from confirm_app.permissions import Permission
from confirm_app.views.accounts.forms import posted
from confirm_app.web.access import actor_of, allow, show_refusal


class WebhookForm(forms.Form):
    name = forms.CharField(max_length=100)
    url = forms.CharField(label="Address", max_length=2000, widget=forms.URLInput({"placeholder": "https://HOST/PATH"}))
    events = forms.MultipleChoiceField(
        label="Send when a batch is",
        choices=FeedEntry.Type.choices,
        initial=FeedEntry.Type.values,
        widget=forms.CheckboxSelectMultiple,
    )


@allow(Permission.ADMINISTER, methods=("GET", "POST"))
def webhook_list(request: HttpRequest) -> HttpResponse:
    form, secret = WebhookForm(posted(request)), ""
    if form.is_valid():
        try:
            secret = webhooks.add_webhook(actor=actor_of(request), **form.cleaned_data).secret
            form = WebhookForm()
        except Refused as error:
            show_refusal(request, error, form)
    deliveries = Delivery.objects.select_related("webhook", "batch").prefetch_related("attempts").order_by("-id")
    undelivered = deliveries.filter(state__in=[Delivery.State.PENDING, Delivery.State.FAILED])
    only_undelivered = "undelivered" in request.GET
    context = {
        "form": form,
        "secret": secret,
        "hosts": settings.WEBHOOK_HOSTS,
        "webhooks": Webhook.objects.filter(removed_at=None),
        "only_undelivered": only_undelivered,
        "undelivered_count": undelivered.count(),
        "deliveries": Paginator(undelivered if only_undelivered else deliveries, 50).get_page(request.GET.get("page")),
    }
    return render(request, "webhooks/list.html", context)


@allow(Permission.ADMINISTER, methods=("POST",))
def webhook_remove(request: HttpRequest, webhook_id: int) -> HttpResponse:
    webhook = get_object_or_404(Webhook, pk=webhook_id)
    webhooks.remove_webhook(actor=actor_of(request), webhook=webhook)
    messages.success(request, f"The webhook {webhook} is removed.")
    return redirect("webhook_list")


@allow(Permission.ADMINISTER, methods=("POST",))
def webhook_test(request: HttpRequest, webhook_id: int) -> HttpResponse:
    delivery = webhooks.send_test(actor=actor_of(request), webhook=get_object_or_404(Webhook, pk=webhook_id))
    messages.success(request, f"A test is on its way to {delivery.webhook}. Refresh the log to see the answer.")
    return redirect("webhook_list")


@allow(Permission.ADMINISTER, methods=("POST",))
def delivery_resend(request: HttpRequest, delivery_id: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, pk=delivery_id)
    webhooks.resend(actor=actor_of(request), delivery=delivery)
    messages.success(request, f"{delivery.type} is on its way to {delivery.webhook} again.")
    return redirect("webhook_list")
