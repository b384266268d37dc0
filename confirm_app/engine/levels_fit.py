"""Whether a method's levels can give its curves, and whether a batch's injections fit those levels."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

from confirm_app.engine.batch.levels import LEVELLED_ROLES
from confirm_app.engine.errors import Fault
from confirm_app.engine.method import Analyte, Level, Method
from confirm_app.engine.name_lists import first_names

_MOST_NAMES = 12  # in one message
_FEWEST_AMOUNTS = {"linear": 2, "quadratic": 3}  # for the model to have a solution at all
_SHAPES = {"linear": "a line", "quadratic": "a quadratic curve"}


class Listed(Protocol):
    """A row of a worklist, or an injection."""

    @property
    def name(self) -> str: ...
    @property
    def role(self) -> str: ...
    @property
    def role_guessed(self) -> bool: ...
    @property
    def level(self) -> str: ...


class LevelProblems(NamedTuple):
    faults: list[Fault]  # processing does not start
    notices: list[str]  # it can, but someone should know


def level_key(name: str) -> str:
    """Equal for "Cal 1" and "CAL_1", and for a 1 that a spreadsheet wrote as 1.0."""
    return re.sub(r"^(\d+)[.,]0$|[\s_]", r"\1", unicodedata.normalize("NFKC", name).casefold().strip())


def level_named(levels: Sequence[Level], name: str) -> str | None:
    """The method's own spelling."""
    key = level_key(name)
    return next((level.name for level in levels if level_key(level.name) == key), None)


def amounts_by_analyte(levels: Iterable[Level]) -> dict[str, dict[str, float]]:
    """By analyte, then by level. Entries for identity alone are left out."""
    amounts: dict[str, dict[str, float]] = defaultdict(dict)
    for level in levels:
        for name, amount in level.amounts.items():
            if amount is not None:
                amounts[name][level.name] = amount
    return dict(amounts)


def zero_cause(analyte: Analyte) -> str | None:
    """Why the analyte cannot have an amount of 0."""
    if analyte.weighting == "none" and analyte.curve != "mean_response_factor":
        return None
    divider = "a mean response factor" if analyte.weighting == "none" else f"the weighting {analyte.weighting}"
    return f"an amount of 0 cannot be used, because {divider} divides by it; leave the analyte out of this level"


def curve_cause(analyte: Analyte, amounts: Iterable[float]) -> str | None:
    """Why calibrators with these amounts give no curve."""
    distinct = set(amounts)
    if len(distinct) < (fewest := _FEWEST_AMOUNTS.get(analyte.curve, 0)):
        found = "only one level" if len(distinct) == 1 else f"only {len(distinct)} levels"
        return (
            f"has {found}, and {_SHAPES[analyte.curve]} needs at least {fewest} with different amounts; "
            "add levels, or choose the curve through_zero and give lloq and uloq"
        )
    if not any(distinct):
        return "has no amount above 0"
    if len(distinct - {0}) == 1 and analyte.curve not in _SHAPES and None in (analyte.lloq, analyte.uloq):
        return "has a one-point calibration, which has no range of its own; give lloq and uloq"
    return None


def idle_cutoff_notices(method: Method) -> list[str]:
    quantified = method.quantified
    idle = [one.name for one in method.analytes if one.cutoff and one.is_target and one.name not in quantified]
    return [f"A cut-off has no effect until a level gives an amount: {first_names(idle, _MOST_NAMES)}."] if idle else []


def fit_of(method: Method, injections: Iterable[Listed], *, roles_confirmed: bool = False) -> LevelProblems:
    """A reference without a level serves for identity alone. That is believed only if its role was stated."""
    fit = LevelProblems([], [])
    if not method.levels:
        return fit
    names, quantifies = [level.name for level in method.levels], bool(method.quantified)
    calibrators = set()
    for injection in injections:
        if injection.role in LEVELLED_ROLES and injection.level and injection.level not in names:
            cause = f"the method has no level {injection.level!r}; its levels are {first_names(names, _MOST_NAMES)}"
            fit.faults.append(Fault(injection.name, cause))
        elif injection.role == "reference" and injection.level:
            calibrators.add(injection.level)
        elif injection.role == "reference" and quantifies and injection.role_guessed and not roles_confirmed:
            cause = (
                "this calibrator has no level; give one, or state the role reference to use it only for identification"
            )
            fit.faults.append(Fault(injection.name, cause))
        elif injection.role in LEVELLED_ROLES and quantifies and not injection.level:
            kind = "calibrator" if injection.role == "reference" else "QC"
            fit.notices.append(
                f"{injection.name} has no level, so it is not a {kind} and is used only for identification."
            )
    if quantifies and not fit.faults:
        fit.notices.extend(_calibration_notices(method, calibrators))
    return fit


def _calibration_notices(method: Method, calibrators: set[str]) -> Iterator[str]:
    if not calibrators:
        yield "No reference has a level, so the batch has no calibrator and gives no concentration."
        return
    amounts = amounts_by_analyte(level for level in method.levels if level.name in calibrators)
    quantified, by_cause = method.quantified, defaultdict(list)
    for analyte in method.analytes:
        if analyte.name in quantified:
            own = amounts.get(analyte.name, {}).values()
            by_cause[curve_cause(analyte, own) if own else "is in no calibrator"].append(analyte.name)
    for cause, names in by_cause.items():
        if cause:
            yield f"In this batch, {'each of ' * (len(names) > 1)}{first_names(names, _MOST_NAMES)} {cause}."
