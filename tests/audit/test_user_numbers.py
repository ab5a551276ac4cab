"""A printed number is never further from the truth than it says."""

import math

import pytest

from theory_checks.report.user_numbers import error_text, with_error, within


def test_errors_are_rounded_up():
    errors = [0, 0.2, 0.21, 9.1e-17, math.inf]
    assert list(map(error_text, errors)) == ["0", "0.2", "0.3", "1e-16", "unbounded"]


@pytest.mark.parametrize(
    ("value", "error", "brief", "full"),
    [
        (2 / 3, 2.5e-9, "0.666667", "0.6666666667 ± 3e-09"),
        (2 / 3, 0.25, "0.67 ± 0.3", "0.67 ± 0.3"),
        (-3.0, 450.0, "0 ± 500", "0 ± 500"),
        (0.5, 0.0, "0.5", "0.5"),
        (0.5, math.inf, "0.5 (not certified)", "0.5 (not certified)"),
    ],
)
def test_digits_stop_at_the_error(value, error, brief, full):
    assert (within(value, error), with_error(value, error)) == (brief, full)
