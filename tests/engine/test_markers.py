import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.markers import PRESETS, alkanes


@pytest.mark.parametrize(
    ("name", "count", "last"), [("RTi-P", 12, ("DEHP-d4", 1100, 17.09)), ("RTi-N", 6, ("THC-COOH-d3", 500, 14.12))]
)
def test_the_published_sets(name, count, last):
    markers = PRESETS[name]
    assert (len(markers), markers[0], markers[-1]) == (count, ("Ecgonine-d3", 0, 0.98), last)
    assert markers == sorted(markers, key=lambda marker: marker.rt_min)


def test_alkanes():
    assert [marker[:2] for marker in alkanes(8, 12, 2)] == [("n-C8", 800), ("n-C10", 1000), ("n-C12", 1200)]
    with pytest.raises(InputError):
        alkanes(10, 10)
