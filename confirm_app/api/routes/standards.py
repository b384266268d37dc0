"""The standards, and the laboratory's own versions of them."""

from datetime import datetime
from typing import Annotated, Any, TypedDict

from django.db.models import Prefetch
from django.http import HttpResponse
from msgspec import Meta
from rest_framework.request import Request

from confirm_app.api.describing import page, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.api.paging import PageQuery, each, page_of
from confirm_app.engine.standards import STANDARDS, Parameter
from confirm_app.models.profile import Profile, ProfileVersion


class StandardReply(TypedDict):
    id: str
    name: str
    edition: str
    reading_version: Annotated[
        int, Meta(description="The version of our interpretation. It rises with any change that can alter a verdict.")
    ]
    parameters: Annotated[list[Parameter], Meta(description="The limits that a profile can change.")]


class ProfileVersionReply(TypedDict):
    number: int
    standard: str
    changes: Annotated[
        dict[str, Any], Meta(description="The changed limits, by the names of the standard's parameters.")
    ]
    note: str
    created_at: datetime


class ProfileReply(TypedDict):
    id: Annotated[int, Meta(description="Send it as `profile` when you create a method.")]
    name: str
    versions: list[ProfileVersionReply]


class Standards(Endpoint):
    @route("Methods", "list_standards", {200: (page(StandardReply), "All of them, on one page.")})
    def get(self, request: Request) -> HttpResponse:
        """Lists the standards, with each limit and its clause."""
        standards = [
            StandardReply(
                id=s.id, name=s.name, edition=s.edition, reading_version=s.reading_version, parameters=s.parameters
            )
            for s in STANDARDS.values()
        ]
        return reply({"next": None, "results": standards})


class Profiles(Endpoint):
    @route("Methods", "list_profiles", {200: (page(ProfileReply), "A page of profiles.")}, query=PageQuery)
    def get(self, request: Request) -> HttpResponse:
        """A profile is a standard with limits that a supervisor has changed."""
        rows = Profile.objects.prefetch_related(Prefetch("versions", ProfileVersion.objects.order_by("number")))
        return reply(page_of(request, self.query(PageQuery), rows, each(_profile)))


def _profile(profile: Profile) -> ProfileReply:
    versions = [
        ProfileVersionReply(
            number=v.number, standard=v.standard, changes=v.changes, note=v.note, created_at=v.created_at
        )
        for v in profile.versions.all()
    ]
    return ProfileReply(id=profile.pk, name=profile.name, versions=versions)
