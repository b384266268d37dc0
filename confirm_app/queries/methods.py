"""What the pages of methods read."""

from collections import defaultdict
from typing import NamedTuple

from django.db.models import Count, OuterRef, QuerySet, Subquery

from confirm_app.engine import judging
from confirm_app.engine import method as engine
from confirm_app.engine.table import Departure
from confirm_app.models import Batch, Injection, MethodVersion
from confirm_app.models.profile import ProfileVersion


class SharedAdvice(NamedTuple):
    level: str
    clause: str
    message: str
    analytes: list[str]  # none: about the whole method


def latest_versions() -> QuerySet[MethodVersion]:
    """Each with `batch_count`, over all versions of its method."""
    newest = MethodVersion.objects.filter(method=OuterRef("method")).order_by("-number").values("number")[:1]
    batches = Batch.objects.filter(method_version__method=OuterRef("method")).values("method_version__method")
    return (
        MethodVersion.objects.filter(number=Subquery(newest))
        .annotate(batch_count=Subquery(batches.annotate(count=Count("pk")).values("count")))
        .select_related("method", "created_by", "approval")
        .order_by("method__name")
    )


def versions_in_use() -> list[MethodVersion]:
    """Those that a batch can be given, by the method's name and then the latest first."""
    versions = MethodVersion.objects.filter(method__retired=False).select_related("method", "approval").defer("text")
    return [version for version in versions.order_by("method__name", "-number") if not version.retired]


def reference_injections() -> QuerySet[Injection]:
    """Of the newest batches first."""
    references = Injection.objects.filter(role=Injection.Role.REFERENCE).exclude(sha256="")
    return references.select_related("batch").order_by("-batch_id", "order")


def stored_profile(profile: engine.Profile | None) -> ProfileVersion | None:
    """The site's profile of that name and number. An imported method may carry one from elsewhere."""
    if profile is None:
        return None
    return ProfileVersion.objects.filter(profile__name=profile.name, number=profile.version).first()


def shared_advice(method: engine.Method) -> list[SharedAdvice]:
    """Errors first. What holds for several analytes is said once."""
    names = defaultdict(list)
    for advice in judging.method_advice(method):
        names[advice.level, advice.clause, advice.message].append(advice.analyte)
    return [SharedAdvice(*said, [name for name in analytes if name]) for said, analytes in names.items()]


def departures(method: engine.Method) -> list[tuple[str, Departure]]:
    """The profile's, under an empty name, and then each analyte's own."""
    sources = [("", method.profile.changes)] if method.profile else []
    sources += [(analyte.name, analyte.overrides) for analyte in method.analytes if analyte.overrides]
    return [(name, found) for name, changes in sources for found in judging.departures(method.standard, changes)]


def grouped_departures(method: engine.Method) -> list[tuple[Departure, list[str]]]:
    """Each departure once, with the analytes that have it. None are named for a departure of the profile."""
    names = defaultdict(list)
    for name, departure in departures(method):
        names[departure, bool(name)].append(name)
    return [(departure, analytes if own else []) for (departure, own), analytes in names.items()]
