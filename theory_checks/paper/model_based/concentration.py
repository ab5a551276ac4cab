"""Lemma D.2: the confidence sets hold the true kernel."""

import itertools
import math
from dataclasses import dataclass, replace

from hypothesis import strategies as st

from pzrl_ref.model_based import Cell, Partition, estimate_model, kernel_row, n_min, radius
from theory_checks.checker.claim import Claim, Search, Sides
from theory_checks.checker.probability import sampled_probability
from theory_checks.paper.model_based.searches import MILD
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_based_runs import (
    UNIFORM,
    ModelBasedRun,
    memoryless,
    model_based_runs,
)
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import paper_constants

SUFFICIENT_C_D = 0.5
"""A c_d^(b) for which the union bound of `failure_bound` is below δ/3 whenever T ≥ 4."""

_RUNS = 3


@dataclass(frozen=True)
class Setting:
    mixture: CertifiedMixture
    horizon: int
    delta: float


def failure_bound(setting: Setting) -> Sides:
    """An upper bound on the probability that the event fails, on any run with up to T policies.

    Of a radius, Lemma H.1 and the binning use up (3(1 + L_φ)L_p + C_p) diam; call the rest ε. For
    one policy, cell, count N and set of bins, Azuma-Hoeffding gives exp(−Nε²/2).
    """
    mixture, T = setting.mixture, setting.horizon
    rule = ActivationRule(SUFFICIENT_C_D, T, setting.delta)
    k, L_phi, d_S = (
        paper_constants(mixture, rule),
        mixture.policies[0].lipschitz,
        mixture.constants.d_S,
    )
    total, informative = 0.0, False
    cells = (Cell(level, (0,) * d_S) for level in itertools.count(1))
    for cell in itertools.takewhile(lambda cell: rule.counts(cell).start < T, cells):
        first, last = rule.counts(cell).start, min(T, rule.counts(cell).stop) - 1
        bins, bias = 2 ** (cell.level * d_S), (3 * (1 + L_phi) * k.L_p + k.C_p) * cell.diameter
        exponent = min(N * max(0, radius(cell, N, L_phi, k) - bias) ** 2 / 2 for N in (first, last))
        events = math.log(T * bins * max(1, last - first + 1)) + bins * math.log(2)
        total += math.exp(min(0, events - exponent))
        informative |= radius(cell, last, L_phi, k) < 1
    return Sides(total, setting.delta / 3, informative, error=1e-9 * total)


def _failures(run: ModelBasedRun, runs: int) -> int:
    seeds = range(run.seed * runs, (run.seed + 1) * runs)
    return sum(not replace(run, seed=seed).stays_on_good_event() for seed in seeds)


def failure_rate(run: ModelBasedRun) -> Sides:
    return sampled_probability(_failures(run, _RUNS), _RUNS, run.rule.delta / 3)


def smaller_constants(depth: int, seed: int) -> list[str]:
    runs, T, delta = 4 * depth, 100, 0.1
    mixture, rules = memoryless(UNIFORM, 1), [ActivationRule(c, T, delta) for c in (0.1, 0.01)]
    failures = (_failures(ModelBasedRun(mixture, rule, "exact", seed), runs) for rule in rules)
    counts = (f"{n} with c_d = {rule.c_d}" for n, rule in zip(failures, rules, strict=True))
    return [
        f"Of {runs} runs on a uniform kernel with T = {T} and δ = {delta}, the event failed in "
        f"{' and in '.join(counts)}."
    ]


CLAIMS = (
    Claim(
        id="D.2",
        title="The confidence sets hold the true kernel",
        statement="For a suitable c_d, with probability at least 1 − δ/3, every active cell's "
        "estimate is within its radius of the true row of each of its states, for all active "
        "policies and all times before T. The paper gives no value. We check c_d = 1/2, on runs "
        "and by summing Azuma-Hoeffding bounds over policies, cells, counts and sets of bins.",
        formula=r"P(\mathcal{G}^{(\mathrm{Model})})\geq 1-\delta/3",
        hypotheses=(
            "Assumptions 2.1 and 4.3 hold, and the policies are Lipschitz.",
            "c_d = 1/2, T ≥ 4, and the states fill the unit cube of dimension 1 or 2.",
        ),
        code=(radius, n_min, Partition, kernel_row, estimate_model),
        uses=("H.1", "I.1"),
        gaps=(
            "The constant c_d is only said to exist, yet the algorithm needs its value. For a "
            "fixed T, a large one makes the lemma empty, since no cell ever splits.",
            "The error of binning is cited as O(diam), and the radius allows it C_p diam. With "
            "diameters in the sup norm, the Efron-Stein inequality bounds it by √(d_S / 12) C_p "
            "diam, so we can justify that term only for d_S ≤ 12.",
            "The last display has ≥ where ≤ is meant.",
        ),
        searches=(
            Search(
                name="summed tail bounds",
                strategy=st.builds(
                    Setting,
                    mixture_mdps(max_policies=1),
                    st.sampled_from([10**6, 10**12, 10**4, 1000, 100, 4]),
                    st.sampled_from([0.1, 0.9, 0.001]),
                ),
                measure=failure_bound,
                cases=70,
            ),
            Search(
                name="real runs",
                strategy=model_based_runs(
                    mixture_mdps(max_policies=2, contrasts=MILD), 600, SUFFICIENT_C_D, 0.01
                ),
                measure=failure_rate,
                cases=3,
            ),
        ),
        evidence=smaller_constants,
    ),
)
