"""Approvals and amendments, for a LIMS that asks instead of listening."""

import msgspec
from django.db.models import Max
from django.http import HttpResponse
from rest_framework.request import Request

from confirm_app.actions.events import Event
from confirm_app.api.describing import page, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.api.inputs import any_of
from confirm_app.api.paging import PageQuery, page_of
from confirm_app.errors import Conflict
from confirm_app.models.feed import FeedEntry

_CURSOR = {"type": "string", "description": "Store it, and send it with the next call. An empty page has one too."}


class FeedQuery(PageQuery):
    type = any_of(FeedEntry.Type.values, "The kinds of event. The default is `batch.approved` and `batch.amended`.")


class Feed(Endpoint):
    @route("Feed", "read_feed", {200: (page(Event, cursor=_CURSOR), "The entries after the cursor.")}, query=FeedQuery)
    def get(self, request: Request) -> HttpResponse:
        """Lists the events after the cursor. None is skipped or repeated. A cursor past the end gets 409.

        | `type` | Meaning | Also in `data` |
        | --- | --- | --- |
        | `batch.processed` | The batch was judged, or judged again. | `findings` |
        | `batch.failed` | It could not be judged. | `error` |
        | `batch.approved` | The listed injections have final results. | `submission`, `digest`, `findings` |
        | `batch.amended` | They were reopened. Withdraw their results. | `amendment`, `reason` |
        | `conclusion.approved` | A sample with an ID has final conclusions, which supersede earlier ones. | `sample` |
        | `conclusion.withdrawn` | That sample was reopened. | `sample`, `amendment`, `reason` |
        """
        query = self.query(FeedQuery)
        start = int(query.get("cursor", 0))
        if start > (FeedEntry.objects.aggregate(last=Max("sequence"))["last"] or 0):
            raise Conflict("The cursor is past the end of the feed. Read the feed again from its start.", "cursor")
        entries = FeedEntry.objects.filter(
            type__in=query.get("type", [FeedEntry.Type.APPROVED, FeedEntry.Type.AMENDED])
        )
        found = page_of(request, query, entries, list)
        cursor = found["results"][-1].sequence if found["results"] else start
        return reply(
            found | {"results": [msgspec.Raw(entry.body) for entry in found["results"]], "cursor": str(cursor)}
        )
