"""A problem of one's own, with every field that the commands can use.

pzrl audit --mdp examples/thermostat.py:problem
pzrl tune examples/thermostat.py:problem --algos pzrl-mf,pzrl-mb --out tuned
pzrl compare --env examples/thermostat.py:problem --factors tuned/tuned.json --out compared
"""

import math

from numpy.random import Generator

from pzrl_ref.model_based import Knowledge
from pzrl_ref.policies import ParameterizedClass, SupMetric
from pzrl_ref.spaces import Box, Point
from theory_checks.runs.problem import Bounds, Problem, Theory

ROOM = Box((0.0,), (1.0,))


class Thermostat:
    """The next warmth has the density 2s with chance a, the heating, and else 2(1 − s).

    Under the constant heating a the mean warmth is (1 + a)/3, so the gain is
    (1 + a)/12 + 3/4 (1 − 2 (a − 0.3)²), whose peak is at a = 0.3 + 1/36.
    """

    def start(self, rng: Generator) -> Point:
        return (0.0,)

    def reward(self, state: Point, heating: float) -> float:
        return state[0] / 4 + 0.75 * (1 - 2 * (heating - 0.3) ** 2)

    def step(self, state: Point, heating: float, rng: Generator) -> tuple[float, Point]:
        warms, draw = rng.random() < heating, math.sqrt(rng.random())
        return self.reward(state, heating), (draw if warms else 1 - draw,)


def constant(w: Point, state: Point) -> float:
    return w[0]


thermostat = Thermostat()
problem = Problem(
    name="thermostat",
    environment=thermostat,
    policies=ParameterizedClass(Box((0.0,), (1.0,)), constant, lipschitz=lambda w: 0).grid([41]),
    grid=(41,),
    metrics={"sup": SupMetric(ROOM.grid([2]))},
    knowledge=Knowledge(ROOM, thermostat.reward),
    bounds=Bounds(action_at=float),
    theory=lambda: Theory(L_r=2.1, L_p=1, C=2, alpha=0.01, kappa=2, d_z=0.5, C_p=2),
    optimal_gain=1.3 / 12 + 0.75 + 1 / 864,
)
