import pytest

from confirm_app.engine.similarity import match_factor

ENTRY = [(50, 9), (70, 16)]


@pytest.mark.parametrize(
    ("spectrum", "factor"),
    [
        ([(70, 160), (50.4, 90)], 100),
        ([(50, 16), (70, 9)], 92.16),  # (12 + 12)² / (25 × 25)
        ([(50, 9), (70, 16), (90, 25)], 50),
        ([(70, 1)], 64),
        ([(49.8, 4), (50.2, 5), (70, 16)], 100),
        ([(50.6, 9)], 0),
        ([], 0),
    ],
)
def test_match_factor(spectrum, factor):
    assert match_factor(spectrum, ENTRY) == pytest.approx(factor)


@pytest.mark.parametrize(("mz", "factor"), [(100.009, 50), (100.011, 0), (1000.019, 50), (1000.021, 0)])
def test_the_greater_of_two_tolerances_applies(mz, factor):
    assert match_factor([(mz, 1)], [(100, 1), (1000, 1)], 0.01, 20) == pytest.approx(factor)
