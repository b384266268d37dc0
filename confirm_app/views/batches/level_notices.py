"""What must be said about a batch's levels before it is processed. A form sends back a digest of what its page said."""

from collections.abc import Iterable

from django.http import HttpRequest

from confirm_app import encoding
from confirm_app.engine.levels_fit import LevelProblems, fit_of
from confirm_app.models import Batch, Injection


def fit_on_page(batch: Batch, injections: Iterable[Injection]) -> LevelProblems:
    """Whoever starts from a page has seen the roles, and so confirms them."""
    return fit_of(batch.method_version.definition, injections, roles_confirmed=True)


def digest_of(fit: LevelProblems) -> str:
    return encoding.digest(encoding.to_json(fit.notices)) if fit.notices else ""


def is_unsaid(request: HttpRequest, fit: LevelProblems) -> bool:
    return not fit.faults and digest_of(fit) not in ("", request.POST.get("notices"))
