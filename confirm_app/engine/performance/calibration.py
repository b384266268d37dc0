"""What one batch's calibrators say about linearity, and about the limits of detection and quantification."""

import math
from collections.abc import Sequence

from confirm_app.engine.method import Record, Weighting
from confirm_app.engine.performance.distributions import f_tail, first_where, t_quantile
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.engine.quantifying.curves import WEIGHT_POWERS, Curve, fit

FEWEST_LEVELS = 5
ALPHA = 0.01  # of Mandel's test, and both α and β of the limits
K = 3  # at the limit of quantification, the confidence interval is a third of the amount on either side
_ROUNDING = 1e-9

_TOO_FEW = Lacking(f"calibrators in use at {FEWEST_LEVELS} levels")
_NO_SCATTER = Lacking("calibrators that scatter about their line")


class Linearity(Record, frozen=True):
    """Mandel's test of whether a quadratic fits better than a line."""

    f: float
    p: float

    @property
    def is_curved(self) -> bool:
        return self.p < ALPHA


class CurveLimits(Record, frozen=True):
    decision: float
    detection: float
    quantification: float | Lacking


class CalibrationLine:
    """A straight line by least squares, through at least three points at two levels."""

    def __init__(self, weighting: Weighting, x: Sequence[float], y: Sequence[float]) -> None:
        self._power, self._x, self._y = WEIGHT_POWERS[weighting], x, y
        self._weights = [amount**self._power for amount in x]
        self._centre = sum(w * amount for w, amount in zip(self._weights, x, strict=True)) / sum(self._weights)
        self._spread = sum(w * (amount - self._centre) ** 2 for w, amount in zip(self._weights, x, strict=True))
        curve = fit("linear", weighting, x, y)
        assert curve
        self.curve, self.slope, self.freedom = curve, curve.coefficients[1], len(x) - 2
        self.residual_sd = math.sqrt(self.squares_about(curve) / self.freedom)
        self.slope_sd = self.residual_sd / math.sqrt(self._spread)

    def squares_about(self, curve: Curve) -> float:
        """Zero where only rounding is left."""
        points = list(zip(self._weights, self._x, self._y, strict=True))
        squares = sum(w * (y - curve.response(x)) ** 2 for w, x, y in points)
        return squares if squares > _ROUNDING**2 * sum(w * y * y for w, _, y in points) else 0.0

    def uncertainty(self, amount: float, replicates: float = 1) -> float:
        """The standard uncertainty of an amount that is read from the line.

        Weights would give a blank no scatter at all, so below the lowest calibrator that one's scatter is taken.
        """
        own = 1 / (replicates * max(amount, self.curve.span[0]) ** self._power)
        of_line = 1 / sum(self._weights) + (amount - self._centre) ** 2 / self._spread
        return self.residual_sd / self.slope * math.sqrt(own + of_line)

    def half_width(self, amount: float, alpha: float, replicates: int = 1) -> float:
        return t_quantile(1 - alpha / 2, self.freedom) * self.uncertainty(amount, replicates)


def linearity(weighting: Weighting, x: Sequence[float], y: Sequence[float]) -> Linearity | Lacking:
    if len(set(x)) < FEWEST_LEVELS or (quadratic := fit("quadratic", weighting, x, y)) is None:
        return _TOO_FEW
    line = CalibrationLine(weighting, x, y)
    if not (left := line.squares_about(quadratic)):
        return _NO_SCATTER
    f = max(line.squares_about(line.curve) - left, 0) / (left / (len(x) - 3))
    return Linearity(f, f_tail(f, 1, len(x) - 3))


def curve_limits(weighting: Weighting, x: Sequence[float], y: Sequence[float]) -> CurveLimits | Lacking:
    """For a single injection. Without weights, this is the calibration-line method of DIN 32645."""
    if len(set(x)) < FEWEST_LEVELS:
        return _TOO_FEW
    line = CalibrationLine(weighting, x, y)
    t = t_quantile(1 - ALPHA, line.freedom)
    if not line.residual_sd:
        return _NO_SCATTER
    if line.slope <= t * line.slope_sd:
        return Lacking("a line that clearly rises")

    def is_precise(amount: float) -> bool:
        return amount >= K * line.half_width(amount, ALPHA)

    decision = t * line.uncertainty(0)
    if (reached := next(filter(is_precise, sorted(x)), None)) is None:
        return CurveLimits(decision, 2 * decision, Lacking("more calibrators, or less scatter about the line"))
    return CurveLimits(decision, 2 * decision, first_where(is_precise, reached))
