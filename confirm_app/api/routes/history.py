"""One result in full, and the record of who did what."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework.request import Request

from confirm_app.api.describing import one, page, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.api.inputs import identifier, text
from confirm_app.api.paging import PageQuery, each, filtered, page_of
from confirm_app.api.replies import history as replies
from confirm_app.api.replies.results import results
from confirm_app.models import AuditEvent, Batch, Result
from confirm_app.permissions import Permission


class AuditQuery(PageQuery):
    batch = identifier("A batch's id.")
    action = text("The kind of event, such as `batch.approved`.", 100)
    subject = text("The record concerned, such as `result:12`.")
    actor = text("A user name.", 150)


class OneResult(Endpoint):
    @route("Results", "get_result", {200: (one(replies.ResultDetail), "The result.")})
    def get(self, request: Request, id: int) -> HttpResponse:
        """Gives one result, with its signatures and comments."""
        return reply(replies.result_detail(get_object_or_404(results(), pk=id)))


class Revisions(Endpoint):
    @route("Results", "list_revisions", {200: (page(replies.RevisionReply), "A page of revisions.")}, query=PageQuery)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Lists the result's revisions, with who made each and why. The last is the current one."""
        revisions = get_object_or_404(Result.including_retired, pk=id).revisions
        rows = revisions.select_related("change__actor", "change__method_version")
        return reply(page_of(request, self.query(PageQuery), rows, each(replies.revision_reply)))


class Submissions(Endpoint):
    @route("Sign-off", "list_submissions", {200: (page(replies.SubmissionReply), "A page.")}, query=PageQuery)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Lists the batch's submissions, with their signatures. They stay in the list after an amendment."""
        rows = get_object_or_404(Batch, pk=id).submissions.defer("data").prefetch_related("injections", "signatures")
        return reply(page_of(request, self.query(PageQuery), rows, each(replies.submission_reply)))


class Amendments(Endpoint):
    @route("Sign-off", "list_amendments", {200: (page(replies.AmendmentReply), "A page.")}, query=PageQuery)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Lists the batch's amendments. In each, a supervisor reopened approved injections."""
        rows = get_object_or_404(Batch, pk=id).amendments.select_related("opened_by").prefetch_related("injections")
        return reply(page_of(request, self.query(PageQuery), rows, each(replies.amendment_reply)))


class AuditEvents(Endpoint):
    reading = Permission.READ_AUDIT

    @route("Audit trail", "list_audit_events", {200: (page(replies.AuditEventReply), "A page.")}, query=AuditQuery)
    def get(self, request: Request) -> HttpResponse:
        """Lists the events of the audit trail, in the order of their numbers."""
        query = self.query(AuditQuery)
        lookups = {"batch": "batch_id", "action": "action", "subject": "subject", "actor": "actor_login"}
        rows = filtered(AuditEvent.objects.all(), query, **lookups)
        return reply(page_of(request, query, rows, each(replies.audit_event_reply)))
