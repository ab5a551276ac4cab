"""Finite chains and finite MDPs."""

from types import SimpleNamespace
from typing import cast

from numpy.random import Generator

from pzrl_ref import markov
from pzrl_ref.errors import LimitError
from pzrl_ref.mdp import finite
from theory_checks.conformance.arguments import (
    Count,
    Numbers,
    OpenUnit,
    Steps,
    Table,
    Tables,
    Uniform,
)
from theory_checks.conformance.operation import Operation, require_affordable

MAX_STATES = 1024
MAX_ACTIONS = 64


def _mdp(
    P: Tables,
    R: Table,
    state_coordinates: Table | None = None,
    action_coordinates: Table | None = None,
) -> finite.FiniteMDP:
    if len(P) > MAX_STATES or len(P[0]) > MAX_ACTIONS:
        raise LimitError(f"P is past the limit of {MAX_STATES:,} states or {MAX_ACTIONS} actions")
    return finite.FiniteMDP(
        P, R, state_coordinates=state_coordinates, action_coordinates=action_coordinates
    )


@Operation
def evaluate(P: Table, r: Numbers) -> object:
    """Gain, stationary law and bias of a chain with one recurrent class."""
    chain = markov.CertifiedChain(P)
    return {
        "gain": float(chain.gains(r).values[0]),
        "stationary": chain.stationary().values,
        "bias": chain.bias(r).values,
    }


@Operation
def gains(P: Table, r: Numbers) -> object:
    """The long-run average reward from each start of any chain."""
    return markov.CertifiedChain(P).gains(r).values


@Operation
def evaluation_iterate(P: Table, r: Numbers, steps: Steps) -> object:
    """V_steps of Lemma B.6."""
    require_affordable(steps, len(P) ** 2)
    return markov.evaluation_iterates(P, r, steps)[-1]


@Operation
def recurrent_classes(P: Table) -> object:
    """The closed communicating classes of a chain."""
    return markov.recurrent_classes(P)


@Operation
def period(P: Table) -> object:
    """The period of a chain's one recurrent class."""
    return markov.period(P)


@Operation
def total_variation(p: Numbers, q: Numbers) -> object:
    """The total variation of Section 2, which is the L1 distance."""
    return markov.total_variation(p, q)


@Operation
def span(values: Numbers) -> object:
    """The largest value less the least."""
    return markov.span(values)


@Operation
def dobrushin(P: Table) -> object:
    """Half the largest total variation between two rows."""
    require_affordable(len(P), len(P) * len(P[0]))
    return markov.dobrushin(P)


@Operation
def distance_to_stationarity(P: Table, t: Steps) -> object:
    """The left side of Assumption 2.2, from the worst start."""
    return markov.distance_to_stationarity(P, t)


@Operation
def ergodicity_constant(P: Table, alpha: OpenUnit) -> object:
    """The least C of Assumption 2.2 that is at least 1, for a given alpha."""
    return markov.ergodicity([P], alpha).C


@Operation
def kappa(chains: Tables, measure: Numbers) -> object:
    """The least kappa of Theorem 4.1 (ii)."""
    return finite.kappa(chains, measure)


@Operation
def kappa_prime(chains: Tables, measure: Numbers) -> object:
    """The largest kappa' of Assumption 4.4."""
    return finite.kappa_prime(chains, measure)


@Operation
def optimal_gains(P: Tables, R: Table) -> object:
    """The largest gain of a finite MDP, from each start."""
    return _mdp(P, R).optimum.gains


@Operation
def finite_constants(
    P: Tables, R: Table, state_coordinates: Table, action_coordinates: Table
) -> object:
    """The least L_r and L_p of Assumption 2.1 for a finite MDP."""
    mdp = _mdp(P, R, state_coordinates, action_coordinates)
    return {"L_r": mdp.L_r, "L_p": mdp.L_p}


@Operation
def finite_step(P: Tables, R: Table, state: Count, action: Count, uniform: Uniform) -> object:
    """One step of a finite MDP, given its uniform draw."""
    draw = cast(Generator, SimpleNamespace(random=lambda: uniform))
    reward, next_state = _mdp(P, R).step(state, action, draw)
    return {"reward": reward, "next_state": next_state}
