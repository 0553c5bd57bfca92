import pytest

from engine.model.clock import clock


@pytest.mark.parametrize(
    ("minutes", "text"), [(0, "00:00"), (599.6, "10:00"), (1439.7, "00:00 +1d"), (2945, "01:05 +2d")]
)
def test_clock(minutes, text):
    assert clock(minutes) == text
