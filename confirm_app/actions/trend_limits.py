"""Fixing a chart's mean and SD, choosing its rules, and releasing it. No verdict, amount or finding changes."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, Literal

from django.db import transaction
from django.utils import timezone

from confirm_app import audit
from confirm_app.actions.guards import checked_text
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.engine.trending.measures import title_of
from confirm_app.engine.trending.westgard import RULES
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Method, TrendLimits, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.queries.trends.chart import TrendChoice, mean_and_sd
from confirm_app.queries.trends.controls import common_kind, controls_of
from confirm_app.queries.trends.exclusions import trends_subject
from confirm_app.queries.trends.limits import kind_under
from confirm_app.queries.trends.points import History

Reach = Literal["chart", "analyte", "measure"]  # this chart, all the analyte's measures, or all analytes' measure
FEWEST_POINTS = 3


@transaction.atomic
def fix_limits(
    *,
    actor: User,
    method: Method,
    choice: TrendChoice,
    rules: Collection[str],
    why: str,
    reach: Reach = "chart",
    seen: int | None = None,
) -> list[TrendLimits]:
    """From the points that `choice` takes. They replace the same controls' limits from the first of those points on."""
    require(actor, Permission.APPROVE)
    why, rules = checked_text(why, "reason", required=True), _checked(rules)
    audit.lock_chain()
    if not (made := list(_calculated(method, choice, reach))):
        raise Refused(f"Limits need at least {FEWEST_POINTS} points that are not excluded, and not all equal.")
    _refuse_unseen(method.pk, {each.analyte for each in made}, seen)
    starts = {(each.analyte, each.measure, kind_under(each)): each.since for each in made}
    replaced = [
        old
        for old in method.trend_limits.filter(ended=False)
        if (start := starts.get((old.analyte, old.measure, kind_under(old)))) and old.since >= start
    ]
    audit.update_sealed(TrendLimits.objects.filter(pk__in=[old.pk for old in replaced]), ended=True)
    for each in made:
        each.rules, each.reason, each.fixed_by = rules, why, actor
        each.save()
    _record(actor, "trend.limits_fixed", "Fixed the limits of {}", made, why, _described(replaced), _described(made))
    return made


@transaction.atomic
def choose_rules(
    *, actor: User, limits: TrendLimits, rules: Collection[str], why: str, seen: int | None = None
) -> None:
    limits, why = _lock(actor, limits, seen), checked_text(why, "reason", required=True)
    before = _described([limits])
    if limits.rules == (rules := _checked(rules)):
        raise Refused("Nothing has changed: exactly these rules are already switched on.")
    limits.rules = rules
    limits.save()
    _record(actor, "trend.rules_chosen", "Chose the rules of {}", [limits], why, before, _described([limits]))


@transaction.atomic
def release_limits(*, actor: User, limits: TrendLimits, why: str, seen: int | None = None) -> None:
    """If the same controls had limits before, those hold again."""
    limits, why = _lock(actor, limits, seen), checked_text(why, "reason", required=True)
    limits.ended = True
    limits.save()
    _record(actor, "trend.limits_released", "Released the limits of {}", [limits], why, _described([limits]), {})


def _calculated(method: Method, choice: TrendChoice, reach: Reach) -> Iterator[TrendLimits]:
    """Charts with too few points are passed over."""
    analytes = [each.name for each in method.latest.definition.analytes] if reach == "measure" else [choice.analyte]
    history = History(controls_of(method.pk), analytes)
    for analyte in analytes:
        for measure in history.measures(analyte) if reach == "analyte" else [choice.measure]:
            own = choice._replace(measure=measure)
            of_its_kind = [point for point in history.points(analyte, measure) if own.kind.holds(point.control)]
            period = [point for point in of_its_kind if own.takes(point.control) and not point.exclusion]
            mean, sd = mean_and_sd(period)
            if len(period) >= FEWEST_POINTS and mean is not None and sd:
                yield TrendLimits(
                    method=method,
                    analyte=analyte,
                    measure=measure,
                    **common_kind(point.control for point in of_its_kind)._asdict(),
                    mean=mean,
                    sd=sd,
                    count=len(period),
                    since=period[0].control.at,
                    until=period[-1].control.at,
                )


def _checked(rules: Collection[str]) -> list[str]:
    if unknown := set(rules) - set(RULES):
        raise Refused(f"There is no rule called “{min(unknown)}”. Choose from {', '.join(RULES)}.", "rules")
    return [rule for rule in RULES if rule in rules]


def _lock(actor: User, limits: TrendLimits, seen: int | None) -> TrendLimits:
    require(actor, Permission.APPROVE)
    audit.lock_chain()
    _refuse_unseen(limits.method_id, {limits.analyte}, seen)
    if (fresh := TrendLimits.objects.get(pk=limits.pk)).ended:
        raise Conflict("These limits have been released or replaced.")
    return fresh


def _refuse_unseen(method_id: int, analytes: set[str], seen: int | None) -> None:
    events = news.about_subject(trends_subject(method_id), seen)
    refuse_unseen([each for each in events if analytes & {each.after.get("analyte"), *each.after.get("analytes", ())}])


def _name(limits: TrendLimits) -> str:
    return f"{limits.analyte}, {title_of(limits.measure)} ({kind_under(limits)})"


def _described(every: Sequence[TrendLimits]) -> dict[str, Any]:
    return {
        f"{_name(each)}, from {timezone.localtime(each.since):%Y-%m-%d %H:%M}": {
            "limits": each.pk,
            "mean": each.mean,
            "sd": each.sd,
            "points": each.count,
            "last_point": each.until.isoformat(),
            "rules": each.rules,
        }
        for each in every
    }


def _record(
    actor: User, action: str, summary: str, every: Sequence[TrendLimits], why: str, before: Any, after: dict[str, Any]
) -> None:
    method, analytes = every[0].method, sorted({each.analyte for each in every})
    what = f"{_name(every[0]) if len(every) == 1 else f'{len(every)} charts'} in {method}"
    subject, after = trends_subject(method.pk), {"analytes": analytes} | after
    audit.record(actor, action, summary.format(what), subject=subject, before=before or None, after=after, why=why)
