"""Means over seeds with 95% intervals, and the spread of the runs themselves."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy import stats

from pzrl_ref.spaces import Matrix, Vector

LEVEL = 0.95
FEWEST_FOR_BOOTSTRAP = 8
"""Fewer runs have too few resamples, and get Student's interval."""
_RESAMPLES = 4999
_ENTRIES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Interval:
    """A mean and its interval. One run gives none: then `low` is −∞ and `high` +∞."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Spread:
    """The least of the runs, their 10%, 50% and 90% quantiles, and the most."""

    least: float
    low_tenth: float
    median: float
    high_tenth: float
    most: float


def spread(sample: Vector) -> Spread:
    return Spread(*np.quantile(sample, [0, 0.1, 0.5, 0.9, 1]).tolist())


def student_margin(sample: Vector, miss: float) -> float:
    """Half of Student's interval for the mean, which misses with a chance of about `miss`."""
    n = len(sample)
    return float(stats.t.isf(miss / 2, n - 1) * sample.std(ddof=1) / math.sqrt(n))


def interval(sample: Vector, bootstrap: bool = True) -> Interval:
    return intervals(sample[:, None], bootstrap)[0]


def intervals(samples: Matrix, bootstrap: bool = True) -> list[Interval]:
    """One for each column. The bootstrap is BCa, which follows a skew; its draws are seeded."""
    n, means = len(samples), [float(column.mean()) for column in samples.T]
    if n < 2:
        return [Interval(mean, -math.inf, math.inf) for mean in means]
    margins = np.array([student_margin(column, 1 - LEVEL) for column in samples.T])
    ends = np.array([means - margins, means + margins])
    if bootstrap and n >= FEWEST_FOR_BOOTSTRAP:
        # Resampling n runs understates their variance, so widen the level to Student's width.
        t = stats.t.ppf((1 + LEVEL) / 2, n - 1)
        level = 2 * float(stats.norm.cdf(t * math.sqrt(n / (n - 1)))) - 1
        resampled = _bca(samples, level)
        ends = np.where(np.isfinite(resampled).all(axis=0), resampled, ends)
    return [Interval(mean, *pair) for mean, pair in zip(means, ends.T.tolist(), strict=True)]


def _bca(samples: Matrix, level: float) -> Matrix:
    """The low ends and the high ends; NaN for a column that does not vary."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        result = stats.bootstrap(
            (samples,),
            np.mean,
            n_resamples=_RESAMPLES,
            batch=max(1, _ENTRIES_AT_ONCE // samples.size),
            confidence_level=level,
            random_state=np.random.default_rng(0),
        )
    return np.array(result.confidence_interval)
