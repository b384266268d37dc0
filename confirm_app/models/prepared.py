"""Queries that are compiled once. Django takes far longer to build a small query than the database takes to answer it,
and a worker asks the same dozen for every file."""

from typing import Any, Generic, TypeVar

from django.db import connection, models
from django.db.models.sql import Query, UpdateQuery

M = TypeVar("M", bound=models.Model)


class Given(models.Expression):
    """Stands for the value that is passed under this name each time. It is a whole number, unless `field` is given."""

    def __init__(self, name: str, field: "models.Field[Any, Any] | None" = None) -> None:
        super().__init__(output_field=field or models.BigIntegerField())
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [self]


class _Prepared:
    def __init__(self, query: Query) -> None:
        self._query = query
        self._compiled: tuple[str, Any] | None = None

    def _bound(self, given: dict[str, Any]) -> tuple[str, list[Any]]:
        if self._compiled is None:
            self._compiled = self._query.clone().get_compiler(connection=connection).as_sql()
        sql, parameters = self._compiled
        return sql, [
            one.output_field.get_db_prep_save(given[one.name], connection) if isinstance(one, Given) else one
            for one in parameters
        ]


class First(_Prepared, Generic[M]):
    """The first of the rows in their order, or None."""

    def __init__(self, rows: models.QuerySet[M]) -> None:
        super().__init__(rows[:1].query)
        self._model = rows.model

    def __call__(self, **given: Any) -> M | None:
        return next(iter(self._model._base_manager.raw(*self._bound(given))), None)


class Exists(_Prepared):
    def __init__(self, rows: models.QuerySet[Any]) -> None:
        super().__init__(rows.order_by().values("pk")[:1].query)

    def __call__(self, **given: Any) -> bool:
        with connection.cursor() as cursor:
            cursor.execute(*self._bound(given))
            return bool(cursor.fetchall())


class Update(_Prepared):
    """Returns the number of rows that matched."""

    def __init__(self, rows: models.QuerySet[Any], **values: Any) -> None:
        query: Any = rows.query.chain(UpdateQuery)
        query.add_update_values(values)
        super().__init__(query)

    def __call__(self, **given: Any) -> int:
        with connection.cursor() as cursor:
            cursor.execute(*self._bound(given))
            return cursor.rowcount
