"""The exponent β in regret ≈ c T^β, fitted to runs. A fit is evidence, never a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pzrl_ref.errors import InvalidInputError

CONFIDENCE = 0.95


@dataclass(frozen=True)
class ExponentFit:
    """The slope of log regret against log T, and the ends of its interval."""

    exponent: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.exponent:.2f} ({CONFIDENCE:.0%} interval {self.low:.2f} to {self.high:.2f})"


def fit_exponent(horizons: Sequence[int], regrets: Sequence[float]) -> ExponentFit:
    """Least squares with Student's interval, from one independent run for each entry.

    The interval reflects the scatter about the line. It does not allow for the logarithmic
    factors that Õ hides, which raise the slope at every finite horizon.
    """
    if len(horizons) != len(regrets) or len(horizons) < 3 or len(set(horizons)) < 2:
        raise InvalidInputError("a fit needs three runs on two horizons, each with its regret")
    if not all(value > 0 for value in (*horizons, *regrets)):
        raise InvalidInputError("a fit of logarithms needs positive horizons and regrets")
    # Imported here: it takes long to load, and only the deep budget fits.
    from scipy import stats

    line = stats.linregress(np.log(np.array(horizons, dtype=np.float64)), np.log(regrets))
    margin = float(stats.t.ppf((1 + CONFIDENCE) / 2, len(horizons) - 2) * line.stderr)
    slope = float(line.slope)
    return ExponentFit(slope, slope - margin, slope + margin)
