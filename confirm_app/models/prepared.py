"""Queries that are compiled once. Django takes far longer to build a small query than the database takes to answer it,
and a worker asks the same dozen for every file."""

from functools import cached_property
from typing import Any, Generic, TypeVar

from django.db import connection, models
from django.db.backends.utils import CursorWrapper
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

    @cached_property
    def _compiled(self) -> tuple[Any, str, Any]:
        """The compiler, the SQL and its parameters. Made at first use, since that needs the database."""
        compiler = self._query.clone().get_compiler(connection=connection)
        return compiler, *compiler.as_sql()

    def _execute(self, cursor: CursorWrapper, given: dict[str, Any]) -> None:
        _, sql, parameters = self._compiled
        values = [
            one.output_field.get_db_prep_save(given[one.name], connection) if isinstance(one, Given) else one
            for one in parameters
        ]
        cursor.execute(sql, values)


class _Values(_Prepared):
    """A list of values for each row. Nothing in the rows may be annotated or joined."""

    def __init__(self, rows: models.QuerySet[Any, Any]) -> None:
        super().__init__(rows.query)

    @cached_property
    def _columns(self) -> list[Any]:
        return [selected[0] for selected in self._compiled[0].select]

    @cached_property
    def _converters(self) -> Any:
        return self._compiled[0].get_converters(self._columns)

    @cached_property
    def names(self) -> list[str]:
        return [column.target.attname for column in self._columns]

    def __call__(self, **given: Any) -> list[list[Any]]:
        with connection.cursor() as cursor:
            self._execute(cursor, given)
            return list(self._compiled[0].apply_converters(cursor.fetchall(), self._converters))


class First(Generic[M]):
    """The first of the rows in their order, or None."""

    def __init__(self, rows: models.QuerySet[M]) -> None:
        self._model, self._values = rows.model, _Values(rows[:1])

    def __call__(self, **given: Any) -> M | None:
        found = self._values(**given)
        return self._model.from_db(connection.alias, self._values.names, found[0]) if found else None


class Exists:
    def __init__(self, rows: models.QuerySet[Any]) -> None:
        self._values = _Values(rows.order_by().values_list("pk")[:1])

    def __call__(self, **given: Any) -> bool:
        return bool(self._values(**given))


class Update(_Prepared):
    """Returns the number of rows that matched."""

    def __init__(self, rows: models.QuerySet[Any], **values: Any) -> None:
        query: Any = rows.query.chain(UpdateQuery)
        query.add_update_values(values)
        super().__init__(query)

    def __call__(self, **given: Any) -> int:
        with connection.cursor() as cursor:
            self._execute(cursor, given)
            return cursor.rowcount
