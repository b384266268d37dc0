"""`{% load quantities %}`: concentrations and limits, with the digits that the engine gives them."""

from django import template

from confirm_app.engine.quantifying import display
from confirm_app.engine.quantities import Quantity

register = template.Library()


@register.filter
def shown(quantity: Quantity | None) -> str:
    return display.shown(quantity)


@register.filter
def figure(value: float | None) -> str:
    return "" if value is None else display.figure(value)


@register.filter
def limit(value: float | None) -> str:
    return "" if value is None else display.limit(value)
