"""What an address or a form says of the chart that is meant."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import QueryDict
from django.urls import reverse
from django.utils.http import urlencode

from confirm_app.engine.trending.figures import CONTROL_ROLES
from confirm_app.errors import Refused
from confirm_app.models import Method
from confirm_app.queries.trends.chart import TrendChoice


class _ChoiceForm(forms.Form):
    analyte = forms.CharField(required=False, strip=False)
    measure = forms.CharField(required=False)
    role = forms.ChoiceField(required=False, choices=[(role, role) for role in CONTROL_ROLES])
    level = forms.CharField(required=False, strip=False)
    instrument = forms.CharField(required=False, strip=False)
    lot = forms.CharField(required=False, strip=False)
    since = forms.DateField(required=False, label="First day")
    until = forms.DateField(required=False, label="Last day")


def choice_in(data: QueryDict, method: Method) -> TrendChoice:
    form = _ChoiceForm(data)
    for name, errors in form.errors.items():
        raise Refused(f"{form[name].label}: {errors[0]}", name)
    given = {name: value for name, value in form.cleaned_data.items() if value}
    if "analyte" not in given:
        given["analyte"] = method.latest.definition.analytes[0].name
    return TrendChoice(**given)


def chart_address(method_id: int, choice: TrendChoice) -> str:
    given = {name: value for name, value in choice._asdict().items() if value}
    return f"{reverse('trend_chart', args=[method_id])}?{urlencode(given)}"


def options(values: Iterable[Any], chosen: str) -> list[str]:
    """What is chosen stays in its list, though nothing matches it."""
    return [value for value in dict.fromkeys([*values, chosen]) if value]
