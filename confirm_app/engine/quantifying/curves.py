"""Calibration curves, by weighted least squares.

>>> curve = fit("linear", "1/x", [1, 2, 4], [3, 5, 9])
>>> round(curve.invert(7), 9)
3.0
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.method import CurveModel, Weighting
from confirm_app.engine.quantities import Coefficients

_POWERS = {"linear": (0, 1), "quadratic": (0, 1, 2), "through_zero": (1,), "mean_response_factor": (1,)}
WEIGHT_POWERS = {"none": 0, "1/x": -1, "1/x2": -2}
_LEVEL = 1e-12  # a curve that rises by less than this share of its responses is flat, but for rounding


class Curve(NamedTuple):
    coefficients: Coefficients
    r2: float | None  # weighted; None where all responses are the same
    span: tuple[float, float]  # the lowest and the highest calibrator

    def response(self, x: float) -> float:
        c0, c1, c2 = self.coefficients
        return c0 + (c1 + c2 * x) * x

    def slope(self, x: float) -> float:
        return self.coefficients[1] + 2 * self.coefficients[2] * x

    @property
    def rises(self) -> bool:
        middle = sum(self.span) / 2
        return self.slope(middle) * middle > _LEVEL * abs(self.response(middle))

    @property
    def turns(self) -> bool:
        """Whether a quadratic has its top or its bottom among the calibrators."""
        return self.slope(self.span[0]) * self.slope(self.span[1]) < 0

    def invert(self, y: float) -> float | None:
        """On the branch that holds the calibrators. None if the curve never reaches that response."""
        c0, c1, c2 = self.coefficients
        direction, discriminant = self.slope(sum(self.span) / 2), c1 * c1 + 4 * c2 * (y - c0)
        if not direction or discriminant < 0:
            return None
        root = math.copysign(math.sqrt(discriminant), direction)  # the slope at the answer
        # Of two equal forms, the one that subtracts no two similar numbers. The first serves a line too.
        return 2 * (y - c0) / (c1 + root) if c1 * direction > 0 else (root - c1) / (2 * c2)


def fit(model: CurveModel, weighting: Weighting, x: Sequence[float], y: Sequence[float]) -> Curve | None:
    """`x` are concentrations and `y` responses. The weights are those of the squared residuals.

    None if there are fewer different concentrations than the model has coefficients, or a weight is not defined.
    """
    powers, divides = _POWERS[model], weighting != "none" or model == "mean_response_factor"
    if len(set(x)) < len(powers) or max(x) <= 0 or (divides and min(x) <= 0):
        return None
    xs, ys = np.array(sorted(zip(x, y, strict=True)), dtype=float).T  # sorted, so that not even rounding has an order
    top = xs[-1]
    scaled = xs / top  # or a quadratic's columns would differ by many orders of magnitude
    weights, design = scaled ** WEIGHT_POWERS[weighting], scaled[:, None] ** np.array(powers)
    if model == "mean_response_factor":
        solution = np.array([np.mean(ys / scaled)])
    else:
        solution = np.linalg.lstsq(design * np.sqrt(weights)[:, None], ys * np.sqrt(weights))[0]
    found = {power: float(value / top**power) for power, value in zip(powers, solution, strict=True)}
    spread = weights @ (ys - np.average(ys, weights=weights)) ** 2
    r2 = float(1 - weights @ (ys - design @ solution) ** 2 / spread) if np.ptp(ys) > 0 else None
    return Curve((found.get(0, 0.0), found[1], found.get(2, 0.0)), r2, (float(xs[0]), float(top)))
