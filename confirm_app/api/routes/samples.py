"""Finding samples, and stating that two are one or that an injection replaces another."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from confirm_app.actions.idempotency import Answer
from confirm_app.actions.joining import join_samples, separate_sample
from confirm_app.actions.reinjections import replace_injection, take_back_replacement
from confirm_app.api.describing import one, page, route
from confirm_app.api.endpoint import Endpoint, answer, reply
from confirm_app.api.inputs import Input, identifier, text
from confirm_app.api.paging import PageQuery, filtered, page_of, page_size
from confirm_app.api.parsing import JsonParser
from confirm_app.api.replies.samples import SampleDetail, SampleReply, sample_detail, sample_reply
from confirm_app.errors import Refused
from confirm_app.models import Injection, Reinjection, Sample
from confirm_app.permissions import Permission
from confirm_app.queries.samples import whole_sample, whole_samples, with_results

_SAMPLE = {200: (one(SampleDetail), "The sample in its current state.")}


class SampleQuery(PageQuery):
    page_size = page_size(100, 200)
    sample_id = text("The LIMS's own identifier. If it was used more than once, several samples are found.", 255)
    batch = identifier("A batch's id.")


class _Statement(Input):
    reason = serializers.CharField(max_length=4000)
    seen = identifier(
        "The number of the last audit event that you know. If this sample has a later one, the reply is 409."
    )


class SameSample(_Statement):
    sample = identifier("The other sample's id.", required=True)
    reason = text("The reason, which the signers will see.", 4000, blank=True)


class OtherSample(_Statement):
    batch = identifier("The batch whose injections become a sample of their own.", required=True)


class NewReplacement(_Statement):
    injection = identifier("The later injection's id.", required=True)
    replaces = identifier("The earlier injection's id.", required=True)
    analytes = serializers.ListField(
        child=serializers.CharField(max_length=200),
        max_length=5000,
        required=False,
        help_text="The analytes whose results are replaced. The default is all.",
    )


class EndedReplacement(_Statement):
    replacement = identifier("The replacement's id.", required=True)


class Samples(Endpoint):
    @route("Samples", "list_samples", {200: (page(SampleReply), "A page of samples.")}, query=SampleQuery)
    def get(self, request: Request) -> HttpResponse:
        """A sample is listed once, however many batches it spans. It has no conclusions until it has been judged."""
        query = self.query(SampleQuery)
        parts = filtered(Sample.objects.all(), query, sample_id="sample_id", batch="batch")
        heads = Sample.objects.filter(joined_to=None)
        if query.keys() & {"sample_id", "batch"}:
            heads = Sample.objects.filter(pk__in={joined or pk for pk, joined in parts.values_list("pk", "joined_to")})

        def replies(found: list[Sample]) -> list[SampleReply]:
            """A sample whose injections have all got another ID keeps its row, and is left out here."""
            wanted = query.get("batch")
            samples = [each for each in whole_samples(found) if any(wanted in (None, one.pk) for one in each.batches)]
            return list(map(sample_reply, with_results(samples)))

        return reply(page_of(request, query, heads, replies))


class OneSample(Endpoint):
    @route("Samples", "get_sample", _SAMPLE)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Gives one sample, with its injections and replacements, and says how each conclusion was reached."""
        return reply(sample_detail(whole_sample(get_object_or_404(Sample, pk=id))))


class _Stating(Endpoint):
    parser_classes = [JsonParser]
    writing = Permission.UPLOAD

    def state(self, id: int, kind: type[Input], act: Callable[[Sample, dict[str, Any]], object]) -> HttpResponse:
        sample, given = get_object_or_404(Sample, pk=id), self.body(kind)

        def acting() -> Answer:
            act(sample, given)
            return answer(200, sample_detail(whole_sample(sample)))

        return self.once(given, acting)


class Join(_Stating):
    @route("Samples", "join_samples", _SAMPLE, body=SameSample, retriable=True)
    def post(self, request: Request, id: int) -> HttpResponse:
        """States that a sample with the same `sample_id` in another batch is this sample."""

        def act(sample: Sample, given: dict[str, Any]) -> None:
            other, why = _named(Sample.objects.all(), given, "sample", "a sample"), given.get("reason", "")
            join_samples(actor=self.actor, sample=sample, other=other, why=why, seen=given.get("seen"))

        return self.state(id, SameSample, act)


class Separate(_Stating):
    @route("Samples", "separate_sample", _SAMPLE, body=OtherSample, retriable=True)
    def post(self, request: Request, id: int) -> HttpResponse:
        """Undoes a join: the injections of one batch become a separate sample again."""

        def act(sample: Sample, given: dict[str, Any]) -> None:
            part = next((each for each in whole_sample(sample).parts if each.batch_id == given["batch"]), None)
            if part is None:
                raise Refused(f"{given['batch']} is not the id of one of this sample's batches.", "batch")
            separate_sample(actor=self.actor, sample=part, why=given["reason"], seen=given.get("seen"))

        return self.state(id, OtherSample, act)


class Replace(_Stating):
    @route("Samples", "replace_injection", _SAMPLE, body=NewReplacement, retriable=True)
    def post(self, request: Request, id: int) -> HttpResponse:
        """States that a later injection of this sample replaces an earlier one, whose results then do not count."""

        def act(sample: Sample, given: dict[str, Any]) -> None:
            own = Injection.objects.filter(pk__in=list(whole_sample(sample).by_id))
            named = {
                name: _named(own, given, name, "one of this sample's injections") for name in ("injection", "replaces")
            }
            replace_injection(actor=self.actor, **(given | named))

        return self.state(id, NewReplacement, act)


class TakeBack(_Stating):
    @route("Samples", "take_back_replacement", _SAMPLE, body=EndedReplacement, retriable=True)
    def post(self, request: Request, id: int) -> HttpResponse:
        """Undoes a replacement, so that the earlier injection's results count again."""

        def act(sample: Sample, given: dict[str, Any]) -> None:
            own = Reinjection.objects.filter(replaces__in=list(whole_sample(sample).by_id))
            row = _named(own, given, "replacement", "one of this sample's replacements")
            take_back_replacement(actor=self.actor, reinjection=row, why=given["reason"], seen=given.get("seen"))

        return self.state(id, EndedReplacement, act)


def _named(rows: QuerySet[Any], given: dict[str, Any], field: str, what: str) -> Any:
    if (row := rows.filter(pk=given[field]).first()) is None:
        raise Refused(f"{given[field]} is not the id of {what}.", field)
    return row
