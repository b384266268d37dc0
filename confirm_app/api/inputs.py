"""Checking a request's values. A name that is not known is refused: a misspelt filter must not select everything."""

from collections.abc import Mapping
from typing import Any

from django.http import QueryDict
from rest_framework import serializers

from confirm_app.engine.errors import InputError
from confirm_app.readers.peak_tables import decode_json
from confirm_app.readers.tables.decoding import CODE_PAGES

LARGEST_ID = 2**53 - 1


class Input(serializers.Serializer):
    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            known = f"Choose from {', '.join(self.fields)}." if self.fields else "It takes no such parameters."
            raise serializers.ValidationError(
                {name: [f"This route does not know this name. {known}"] for name in unknown}
            )
        return super().to_internal_value(data)


def identifier(help_text: str, *, required: bool = False) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=LARGEST_ID, required=required, help_text=help_text)


def text(help_text: str, limit: int = 200, *, blank: bool = False) -> serializers.CharField:
    return serializers.CharField(max_length=limit, required=False, allow_blank=blank, help_text=help_text)


def code_page_choice() -> serializers.ChoiceField:
    help_text = "The code page of lists that are not Unicode. The default is the site's setting."
    return serializers.ChoiceField(list(CODE_PAGES), required=False, help_text=help_text)


def any_of(choices: list[str], help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.ChoiceField(choices), required=False, help_text=help_text)


def validated(kind: type[Input], data: Any) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise serializers.ValidationError("The body must be a JSON object.")
    serializer = kind(data=_from_form(kind().fields, data) if isinstance(data, QueryDict) else data)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _from_form(fields: Any, form: QueryDict) -> dict[str, Any]:
    """A form or a query string as JSON would give it. There, a field with inner structure holds JSON text."""
    values: dict[str, Any] = {}
    for name, given in form.lists():
        field = fields.get(name)
        if field is None or isinstance(field, serializers.ListField):
            values[name] = given
        elif isinstance(field, serializers.ListSerializer):  # as one array, or as OpenAPI has it, a part for each entry
            parts = [_decoded(name, part) for part in given]
            values[name] = [entry for part in parts for entry in (part if isinstance(part, list) else [part])]
        elif len(given) > 1:
            raise serializers.ValidationError({name: ["Give it only once."]})
        else:
            values[name] = _decoded(name, given[0]) if isinstance(field, serializers.DictField) else given[0]
    return values


def _decoded(name: str, value: object) -> object:
    if not isinstance(value, str):
        raise serializers.ValidationError({name: ["Send it as JSON text, not as a file."]})
    try:
        return decode_json(value.encode())
    except InputError as error:
        raise serializers.ValidationError({name: [str(error)]}) from None
