"""Released names for queries that take their values later. They run through the ORM, which new code uses directly."""

from collections.abc import Callable
from contextvars import ContextVar, copy_context
from typing import Any, Generic, TypeVar

from django.db import models

M = TypeVar("M", bound=models.Model)
T = TypeVar("T")

_given: ContextVar[dict[str, Any]] = ContextVar("given")


class Given(models.Expression):
    """Stands for the value that is passed under this name each time. It is a whole number, unless `field` is given."""

    def __init__(self, name: str, field: "models.Field[Any, Any] | None" = None) -> None:
        super().__init__(output_field=field or models.BigIntegerField())
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [self.output_field.get_db_prep_save(_given.get()[self.name], connection)]


def _run(query: Callable[[], T], given: dict[str, Any]) -> T:
    context = copy_context()
    context.run(_given.set, given)
    return context.run(query)


class First(Generic[M]):
    """The first of the rows in their order, or None."""

    def __init__(self, rows: models.QuerySet[M]) -> None:
        self._rows = rows

    def __call__(self, **given: Any) -> M | None:
        return _run(self._rows.all().first, given)


class Exists:
    def __init__(self, rows: models.QuerySet[Any]) -> None:
        self._rows = rows

    def __call__(self, **given: Any) -> bool:
        return _run(self._rows.all().exists, given)


class Update:
    """Returns the number of rows that matched."""

    def __init__(self, rows: models.QuerySet[Any], **values: Any) -> None:
        self._rows, self._values = rows, values

    def __call__(self, **given: Any) -> int:
        return _run(lambda: self._rows.update(**self._values), given)
