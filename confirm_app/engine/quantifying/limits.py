"""The limits of a run: a preset's, with whatever the analyte changes."""

from msgspec.structs import asdict, replace

from confirm_app.engine.method import Analyte
from confirm_app.engine.quantities import RunLimits

ROOM = 1e-9  # for floating point, as a share of the limit, so that the unit makes no difference

# Common practice, and no standard's.
_DEFAULT = RunLimits(
    calibrator_percent=20.0,
    lowest_calibrator_percent=20.0,
    calibrators_in_use_percent=75.0,
    fewest_levels=3,
    qc_percent=20.0,
    qcs_passing_percent=100.0,
    qcs_passing_a_level_percent=100.0,
    blank_warning_percent=20.0,
    standard_low_percent=50.0,
    standard_high_percent=200.0,
    standard_lost_percent=10.0,
)
_DEFAULT_LEVELS = {"linear": 3, "quadratic": 5, "through_zero": 1, "mean_response_factor": 1}
# ICH M10, sections 3.2.4, 3.2.6 and 3.3.2.
_ICH_M10 = replace(
    _DEFAULT,
    calibrator_percent=15.0,
    fewest_levels=6,
    qc_percent=15.0,
    qcs_passing_percent=200 / 3,
    qcs_passing_a_level_percent=50.0,
)
PRESETS = {"default": _DEFAULT, "ich_m10": _ICH_M10}


def limits_of(analyte: Analyte) -> RunLimits:
    preset = PRESETS[analyte.acceptance]
    own = {name: value for name in asdict(preset) if (value := getattr(analyte, name)) is not None}
    if analyte.acceptance == "default":  # it has one window for all calibrators, and one share for all QCs
        preset = replace(
            preset,
            fewest_levels=_DEFAULT_LEVELS[analyte.curve],
            lowest_calibrator_percent=own.get("calibrator_percent", preset.calibrator_percent),
            qcs_passing_a_level_percent=0.0 if "qcs_passing_percent" in own else preset.qcs_passing_percent,
        )
    return replace(preset, **own)


def is_under(value: float, limit: float) -> bool:
    """Limits are inclusive, and nothing is rounded before it is compared."""
    return value < limit - ROOM * abs(limit)


def is_over(value: float, limit: float) -> bool:
    return value > limit + ROOM * abs(limit)


def is_outside(value: float, low: float, high: float) -> bool:
    return is_under(value, low) or is_over(value, high)
