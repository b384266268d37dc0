"""A method's references, QCs and blanks in the order of time. Their particulars are read as they are now."""

from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from confirm_app.engine.trending.figures import CONTROL_ROLES
from confirm_app.models import Batch, Injection
from confirm_app.queries.batch_checks import acquired_at


class Control(NamedTuple):
    at: datetime
    batch: int
    order: int
    injection: int
    is_timed: bool  # False: its file gives no time, and `at` is a neighbour's or that of the upload
    batch_name: str
    file: str
    name: str
    role: str
    level: str
    instrument: str
    lot: str
    version: int
    approved: bool
    simulated: bool


class ControlKind(NamedTuple):
    """An empty field stands for any."""

    role: str = ""
    level: str = ""
    instrument: str = ""

    def holds(self, control: Control) -> bool:
        role, level, instrument = self
        return role in ("", control.role) and level in ("", control.level) and instrument in ("", control.instrument)

    def __str__(self) -> str:
        role = Injection.Role(self.role).label if self.role else ""
        return ", ".join(filter(None, (role, self.level, self.instrument))) or "All controls"


def common_kind(controls: Iterable[Control]) -> ControlKind:
    """The narrowest that holds them all."""
    columns = zip(*{(each.role, each.level, each.instrument) for each in controls}, strict=True)
    return ControlKind(*(column[0] if len(set(column)) == 1 else "" for column in columns))


def controls_of(method_id: int) -> list[Control]:
    """A batch that is being processed again has none until it is done."""
    judged = Batch.objects.filter(method_version__method=method_id, status__in=Batch.JUDGED)
    fields = ("pk", "name", "material_lot", "created_at", "simulated", "method_version__number")
    batches = {row.pk: row for row in judged.values_list(*fields, named=True)}
    injections = Injection.objects.filter(batch__in=judged, role__in=CONTROL_ROLES, error="").order_by("batch", "order")
    injections = injections.only("batch", "order", "file_name", "name", "role", "level", "info", "signoff")
    controls = []
    for pk, rows in groupby(injections, lambda injection: injection.batch_id):
        if (batch := batches.get(pk)) is None:  # judged between the two queries
            continue
        timed = [(injection, acquired_at(injection)) for injection in rows]
        last = next((at for _, at in timed if at), batch.created_at)
        for injection, at in timed:
            last = at or last
            controls.append(
                Control(
                    at=last,
                    batch=pk,
                    order=injection.order,
                    injection=injection.pk,
                    is_timed=at is not None,
                    batch_name=batch.name,
                    file=injection.file_name,
                    name=injection.name,
                    role=injection.role,
                    level=injection.level,
                    instrument=instrument_of(injection),
                    lot=batch.material_lot,
                    version=batch.method_version__number,
                    approved=injection.signoff == Injection.Signoff.APPROVED,
                    simulated=batch.simulated,
                )
            )
    return sorted(controls)


def instrument_of(injection: Injection) -> str:
    """The serial number tells two of one model apart."""
    return " ".join(filter(None, map(injection.info.get, ("instrument", "serial_number"))))


def batches_of(controls: Iterable[Control]) -> list[int]:
    """In the order of their first controls."""
    return list(dict.fromkeys(control.batch for control in controls))
