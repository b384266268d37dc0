"""Least-squares fit of overlapping shapes to all of an analyte's ions at once.

Each component has one time and one shape, shared by all ions, and an amplitude of its own on each ion. Nothing ties the
amplitudes to one another, so no ratio is assumed. For given shapes, the amplitudes and a straight baseline follow from
linear least squares. The shapes are found by the Levenberg-Marquardt method.

Array axes: K components, I ions, N scans, and T trial sets of parameters, which are evaluated together.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from confirm_app.engine.traces import Array

# A component's parameters. Times are in the sigma that the fit starts from, so that all are of one size.
APEX, LOG_SIGMA, SKEW, FRONT_TAIL, BACK_TAIL, FRONT_FOOT, BACK_FOOT = range(7)
# Beyond these, a shape is no longer a chromatographic peak.
_LOWEST = np.array([-np.inf, -2.0, -1.0, -0.7, -0.7, 0.0, 0.0])
_HIGHEST = np.array([np.inf, 2.0, 1.0, 3.0, 3.0, 4.0, 4.0])
# Neighbours on one column have like shapes. Each such difference in sigma, skew, tails or feet costs one noisy scan.
_USUAL_DIFFERENCE = np.array([0.3, 0.1, 0.15, 0.15, 0.5, 0.5])
_FOOT_HEIGHT = 0.1  # of the peak's height: the unit of a foot
_FOOT_SIGMAS = 3  # over which a foot falls to 1/e; a shorter one is a tail, and a much longer one is baseline
_FOOT_GAIN = 6  # in the sum of squares; feet that are fitted to noise alone seldom gain as much
MODEL_ERROR = 0.01  # of the signal: no real peak follows a formula more closely, so tall scans must not count for more
_SIXTH_GAIN = 0.8 * 924**0.5  # the mean size of the sixth differences of normal noise, in standard deviations
_STEP = 1e-5  # for derivatives
_DAMPINGS = np.array([1e-4, 1e-2, 0.1, 1.0, 10.0])  # all are tried in each round
_MOST_ROUNDS = 20  # a sound fit settles in about six
_SETTLED = 0.01  # of the sum of squares: a round that gains less moves no area noticeably


class Components(NamedTuple):
    parameters: Array  # K x 5, or K x 7 with feet
    amplitudes: Array  # I x K
    baseline: Array  # I x 2: at the first scan and the last
    misfit: Array  # I x N: the signal less the model, in its standard deviations
    area_spread: Array  # I x K: the standard deviation of each area that the freedom of the shapes leaves


def shapes_of(parameters: Array, time: Array) -> Array:
    """Of height 1: (...) x K x 5 or 7 parameters give (...) x K x N values.

    Each flank is normal near the apex and turns into an exponential tail: exp(-z² / (2 + tail x z)). With its own sigma
    and tail on each flank, that covers normal, split-normal and exponential-Gaussian peaks, tailing or fronting.
    A foot is a second, low and long tail, as adsorption on the column gives.
    """
    apex, log_sigma, skew, front_tail, back_tail, *feet = np.moveaxis(parameters[..., None], -2, 0)
    late = time > apex
    z = np.abs(time - apex) * np.where(late, np.exp(-log_sigma - skew), np.exp(-log_sigma + skew))
    spread = np.maximum(2 + np.where(late, back_tail, front_tail) * z, 1e-3)
    shapes = np.exp(-np.minimum(z * z / spread, 50))
    if feet:
        shapes += _FOOT_HEIGHT * np.where(late, feet[1], feet[0]) * (1 - shapes) * np.exp(-z / _FOOT_SIGMAS)
    return shapes


def areas_of(shapes: Array, time: Array) -> Array:
    return (shapes[..., 1:] + shapes[..., :-1]) @ np.diff(time) / 2


def fit_components(time: Array, signals: Array, noise: Array, start: Array, error: float = MODEL_ERROR) -> Components:
    """`signals` is I x N, `noise` each ion's standard deviation, and `start` the K x 5 first guess.

    `error` is the share of the signal by which a scan may be off, besides the noise.
    """
    problem = _Problem(time, signals, noise, error)
    parameters, residuals, areas = _descend(problem, start)
    # A neighbour's foot that the shapes lack is counted to the peak that stands on it, and bends that peak's ratios.
    footed = np.pad(parameters, [(0, 0), (0, 2)])
    if _promised_gain(problem, footed) > _FOOT_GAIN:
        parameters, residuals, areas = _descend(problem, footed)
    linear = problem.solve(parameters[None])[1][0]
    misfit = residuals[0, : signals.size].reshape(signals.shape)
    slopes, area_slopes = (residuals[1:] - residuals[0]) / _STEP, (areas[1:] - areas[0]) / _STEP
    covariance = np.linalg.inv(slopes @ slopes.T + np.eye(len(slopes))) * max(np.mean(misfit**2), 1)
    spread = np.sqrt(np.abs(np.einsum("pik,pq,qik->ik", area_slopes, covariance, area_slopes)))
    return Components(parameters, linear[:, :-2], linear[:, -2:], misfit, spread)


def _descend(problem: "_Problem", parameters: Array) -> tuple[Array, Array, Array]:
    """The best parameters near the given ones, with their nudged residuals and areas."""
    count = parameters.shape[1]
    residuals, areas = problem.nudged(parameters)
    for _ in range(_MOST_ROUNDS):
        cost, slopes = residuals[0] @ residuals[0], _free_slopes(parameters, residuals)
        curvature = slopes @ slopes.T
        damped = curvature + _DAMPINGS[:, None, None] * np.diag(np.diag(curvature) + 1)
        steps = np.linalg.solve(damped, -(slopes @ residuals[0])[None, :, None]).reshape(-1, *parameters.shape)
        trials = np.clip(parameters + np.clip(steps, -1, 1), _LOWEST[:count], _HIGHEST[:count])
        costs = (problem.solve(trials)[0] ** 2).sum(axis=1)
        if costs.min() >= cost:
            break
        parameters = trials[costs.argmin()]
        residuals, areas = problem.nudged(parameters)
        if costs.min() > (1 - _SETTLED) * cost:
            break
    return parameters, residuals, areas


def _promised_gain(problem: "_Problem", parameters: Array) -> float:
    """By how much one step would lower the sum of squares, if the residuals were linear in the parameters."""
    residuals = problem.nudged(parameters)[0]
    slopes = _free_slopes(parameters, residuals)
    gradient = slopes @ residuals[0]
    return float(gradient @ np.linalg.solve(slopes @ slopes.T + np.eye(len(slopes)), gradient))


def _free_slopes(parameters: Array, residuals: Array) -> Array:
    """A row of derivatives for each parameter, with zeros for one that is pressed against its lower limit."""
    slopes = (residuals[1:] - residuals[0]) / _STEP
    slopes[(parameters <= _LOWEST[: parameters.shape[1]]).ravel() & (slopes @ residuals[0] > 0)] = 0
    return slopes


def best_amplitudes(shapes: Array, net: Array) -> Array:
    """Of K x N shapes, by unweighted least squares with none negative. There are so few that every subset is tried."""
    best, least = np.zeros(len(shapes)), float(net @ net)
    for used in map(np.array, product((True, False), repeat=len(shapes))):
        amplitudes = np.zeros(len(shapes))
        amplitudes[used] = np.linalg.lstsq(shapes[used].T, net, rcond=None)[0]
        if amplitudes.min() >= 0 and (squares := float(np.sum((net - amplitudes @ shapes) ** 2))) < least:
            best, least = amplitudes, squares
            if used.all():
                break
    return best


def jaggedness(signals: Array) -> float:
    """The share of the signal by which it scatters from scan to scan, as an unsteady spray makes it.

    Sixth differences leave next to nothing of a smooth peak that has three scans across its width.
    """
    level = (signals - signals.min(axis=1, keepdims=True))[:, 3:-3]
    high = level > level.max(initial=0) / 10
    return float(np.abs(np.diff(signals, 6))[high].sum() / level[high].sum() / _SIXTH_GAIN) if high.any() else 0.0


class _Problem:
    def __init__(self, time: Array, signals: Array, noise: Array, error: float) -> None:
        self._time = time
        self._weights = 1 / np.hypot(noise[:, None], error * (signals - signals.min(axis=1, keepdims=True)))
        self._weighted = signals * self._weights
        rising = (time - time[0]) / (time[-1] - time[0])
        self._line = np.array([1 - rising, rising])

    def solve(self, trials: Array) -> tuple[Array, Array, Array]:
        """For T trials: their residuals in a row each, the T x I x (K + 2) linear terms, and the shapes."""
        shapes = shapes_of(trials, self._time)
        terms = np.concatenate([shapes, np.broadcast_to(self._line, (len(trials), *self._line.shape))], axis=1)
        weighted = terms[:, None] * self._weights[:, None]
        normal = weighted @ weighted.swapaxes(2, 3)
        normal += 1e-10 * normal.max(axis=(2, 3), keepdims=True) * np.eye(terms.shape[1])  # two shapes may coincide
        linear = np.linalg.solve(normal, weighted @ self._weighted[..., None])
        misfit = self._weighted - (linear.swapaxes(2, 3) @ weighted)[:, :, 0]
        forms = trials[:, :, LOG_SIGMA:]
        unlike = (forms - forms.mean(axis=1, keepdims=True)) / _USUAL_DIFFERENCE[: forms.shape[2]]
        residuals = np.concatenate([misfit.reshape(len(trials), -1), unlike.reshape(len(trials), -1)], axis=1)
        return residuals, linear[..., 0], shapes

    def nudged(self, parameters: Array) -> tuple[Array, Array]:
        """The residuals and the I x K areas: as they are, and then with each parameter in turn moved a little."""
        nudges = _STEP * np.eye(parameters.size + 1, parameters.size, -1).reshape(-1, *parameters.shape)
        residuals, linear, shapes = self.solve(parameters + nudges)
        return residuals, linear[..., :-2] * areas_of(shapes, self._time)[:, None]
