import msgspec
import pytest

from confirm_app.engine.method import NEW_SETTINGS, Analyte, Ion, Method
from confirm_app.engine.validation import method_faults

STORED = b'{"standard":"aorc-2016","analytes":[{"name":"A","ions":[{"mz":100.0}],"rt_min":5.0}],"settings":{}}'


def test_a_method_stored_before_fitting_does_not_fit_and_is_stored_the_same():
    method = msgspec.json.decode(STORED, type=Method)
    assert not method.settings.fit_overlaps and NEW_SETTINGS.fit_overlaps
    assert msgspec.json.encode(method) == STORED


@pytest.mark.parametrize(
    ("start_min", "end_min", "sound"),
    [(-0.2, 0.3, True), (-0.2, None, False), (0.3, 0.2, False), (4.8, 5.3, False), (-1, 1, True), (-12, 18, False)],
)
def test_fixed_bounds_lie_around_the_expected_time(start_min, end_min, sound):
    analyte = Analyte("A", [Ion(100.0)], 5.0, fixed_start_min=start_min, fixed_end_min=end_min)
    assert (method_faults(Method("aorc-2016", [analyte])) == []) == sound
