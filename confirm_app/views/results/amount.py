"""A result's concentration, and the figures that it comes from."""

from typing import NamedTuple

from confirm_app.engine.quantifying.display import figure, limit, with_uncertainty, with_unit
from confirm_app.engine.quantifying.limits import limits_of
from confirm_app.views.results.scene import Scene


class ShownAmount(NamedTuple):
    text: str
    facts: list[tuple[str, str]]


def amount_of(scene: Scene) -> ShownAmount:
    quantity, analyte, injection = scene.outcome.quantity, scene.analyte, scene.result.injection
    if quantity is None:
        return ShownAmount("", [])
    facts = [("Level", injection.level)] if injection.level and injection.role != "sample" else []
    if quantity.response is not None:
        facts.append(("Response", figure(quantity.response)))
    if quantity.dilution != 1:
        facts.append(("Dilution", f"×{limit(quantity.dilution)}, which the concentration and the range include"))
    facts.append(("Range", with_unit(" to ".join(map(limit, quantity.limits)), quantity)))
    if quantity.cutoff is not None:
        factor = f", with this sample's factor of {limit(injection.cutoff_factor)}" * (injection.cutoff_factor != 1)
        facts.append(("Cut-off", with_unit(limit(quantity.cutoff), quantity) + factor))
    if quantity.recovery_percent is not None:
        limits = limits_of(analyte)
        recovery = figure(quantity.recovery_percent, limits.standard_low_percent, limits.standard_high_percent)
        facts.append(("Standard's area", f"{recovery} % of the references' mean"))
    return ShownAmount(with_uncertainty(quantity, analyte.uncertainty_percent), facts)
