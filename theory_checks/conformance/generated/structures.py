"""Arguments that depend on one another: chains, metric spaces, partitions and models."""

import itertools

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.model_based import Cell
from theory_checks.conformance.generated.numbers import (
    DIMENSION,
    DRAW,
    OPEN_UNIT,
    POSITIVE_RADIUS,
    RADIUS,
    SIGNED,
    SIZE,
    SMALL_C_D,
    UNIT,
    Part,
    Strategy,
    multiples,
    of_size,
    sized,
    stochastic_rows,
    table,
)
from theory_checks.conformance.protocol import JsonObject
from theory_checks.strategies.chains import Family, distributions, stochastic_matrices

_FAST: tuple[Family, ...] = ("dense", "sparse")


def _cycles(size: int) -> Strategy[object]:
    """One cycle through the last states, with the others leading to it."""
    moves = st.integers(0, size - 1).map(lambda back: [*range(1, size), back])
    return moves.map(lambda targets: np.eye(size)[targets])


def _unichain() -> Part:
    return of_size(
        st.integers(2, 5),
        lambda n: {"P": stochastic_matrices(n) | _cycles(n), "r": sized(SIGNED, n)},
    )


def _any_chain(n: int) -> dict[str, Strategy[object]]:
    absorbing = st.integers(0, n - 1).map(lambda target: np.eye(n)[target])
    return {"P": sized(absorbing | distributions(n), n), "r": sized(SIGNED, n)}


@st.composite
def _finite_mdps(draw: st.DrawFn) -> JsonObject:
    states, actions = draw(st.integers(1, 3)), draw(st.integers(1, 3))

    def coordinates(count: int) -> list[tuple[float]]:
        return draw(st.lists(st.tuples(SIGNED), min_size=count, max_size=count, unique=True))

    return {
        "P": draw(sized(stochastic_rows(actions, states), states)),
        "R": draw(table(SIGNED, states, actions)),
        "state_coordinates": coordinates(states),
        "action_coordinates": coordinates(actions),
        "state": draw(st.integers(0, states - 1)),
        "action": draw(st.integers(0, actions - 1)),
    }


def _distances(size: int) -> Strategy[object]:
    """Of points in the plane under the L1 norm, where sets of small diameter are not balls."""
    points = table(multiples(0, 8, 4), size, 2).map(np.array)
    return points.map(lambda x: np.abs(x[:, None] - x).sum(axis=-1))


@st.composite
def _balls(draw: st.DrawFn) -> JsonObject:
    size = draw(SIZE)
    centres = draw(st.lists(st.integers(0, size - 1), max_size=4))
    radii = draw(sized(RADIUS, len(centres)))
    return {"distances": draw(_distances(size)), "centres": centres, "radii": radii}


def _bandits(n: int) -> dict[str, Strategy[object]]:
    """An unplayed policy's ball covers the class and rewards differ, so no indices tie."""
    return {
        "distances": _distances(n).map(lambda table: np.asarray(table) / 4),
        "rewards": st.lists(UNIT, min_size=n, max_size=n, unique=True),
        "C": st.just(0.5),
        "alpha": st.just(0.5),
        "c_d": OPEN_UNIT,
        "T": st.integers(1, 60),
    }


@st.composite
def _histories(draw: st.DrawFn) -> JsonObject:
    gains = draw(st.lists(UNIT, min_size=1, max_size=3))
    lengths = draw(st.lists(st.integers(1, 4), min_size=1, max_size=4))
    starts = [0, *itertools.accumulate(lengths)]
    episodes = [
        {"t": t, "policy": draw(st.integers(0, len(gains) - 1)), "length": length}
        for t, length in zip(starts, lengths, strict=False)
    ]
    rewards = draw(sized(UNIT, draw(st.integers(starts[-2] + 1, starts[-1]))))
    return {"rewards": rewards, "episodes": episodes, "gains": gains}


@st.composite
def _boxes(draw: st.DrawFn) -> JsonObject:
    """Sides are powers of two, so the map to the unit cube is exact. States may lie outside."""
    d = draw(DIMENSION)
    low = np.array(draw(sized(multiples(-2, 2, 1), d)))
    side = np.array(draw(sized(st.sampled_from([1.0, 2.0, 4.0]), d)))
    point = sized(multiples(-2, 18, 16), d).map(lambda unit: low + side * unit)
    visits = draw(st.lists(st.tuples(point, point), max_size=12))
    return {
        "low": low,
        "high": low + side,
        "points": draw(sized(st.integers(1, 4), d)),
        "state": draw(point),
        "states": [state for state, _ in visits],
        "next_states": [next_state for _, next_state in visits],
        "slope": draw(sized(SIGNED, d)),
    }


@st.composite
def _episodes(draw: st.DrawFn) -> JsonObject:
    """Each doubles the plays, but the last may be cut short. Rewards to clip are at most 1."""
    drawn = {**draw(_boxes()), "c_d": draw(SMALL_C_D), "clip_reward": draw(st.booleans())}
    if drawn["clip_reward"]:
        drawn["slope"] = np.array(drawn["slope"]) / 64
    plays = np.shape(np.array(drawn["states"]))[0]
    ends = sorted({0, plays, *(end for end in (1, 2, 4, 8) if end < plays)})
    return {**drawn, "lengths": np.diff(ends)}


def _unit_box(draw: st.DrawFn, d: int) -> JsonObject:
    sides = draw(sized(st.lists(UNIT, min_size=2, max_size=2, unique=True), d))
    return {"low": [min(side) for side in sides], "high": [max(side) for side in sides]}


@st.composite
def _transitions(draw: st.DrawFn, least: int, most: int) -> JsonObject:
    d, level = draw(DIMENSION), draw(st.integers(0, 2))
    states = draw(st.lists(sized(UNIT, d), min_size=least, max_size=most))
    return {
        "d_S": d,
        "c_d": draw(SMALL_C_D),
        "states": states,
        "next_states": draw(table(UNIT, len(states), d)),
        "level": level,
        "finest_level": level + draw(st.integers(0, 1)),
        **_unit_box(draw, d),
    }


@st.composite
def _models(draw: st.DrawFn) -> JsonObject:
    d = draw(DIMENSION)
    cells = [Cell(0, (0,) * d)]
    for _ in range(draw(st.integers(0, 4 - d))):
        cells += cells.pop(draw(st.integers(0, len(cells) - 1))).children()
    fine = 1 << d * max(cell.level for cell in cells)
    return {
        "cells": sorted(cells),
        "masses": draw(distributions(len(cells))),
        "p_hat": draw(stochastic_rows(len(cells), fine)),
        "radius": draw(sized(POSITIVE_RADIUS, len(cells))),
        "reward": draw(sized(UNIT, fine)),
    }


def _confidence_sets(n: int) -> dict[str, Strategy[object]]:
    """The iteration converges, as every radius is positive."""
    return {
        "p_hat": stochastic_rows(n, n),
        "radius": sized(POSITIVE_RADIUS, n),
        "reward": sized(SIGNED, n),
    }


@st.composite
def _mixtures(draw: st.DrawFn) -> JsonObject:
    d, components, terms = draw(DIMENSION), draw(st.integers(1, 2)), draw(st.integers(1, 3))
    corners = (2,) * (d + 1)
    weights = np.array(draw(stochastic_rows(2 ** (d + 1), components)))
    return {
        "densities": np.reshape(
            np.array(draw(stochastic_rows(components, terms**d))), (-1, *(terms,) * d)
        ),
        "weights": ((weights + 1 / components) / 2).reshape(*corners, components),
        "rewards": np.reshape(draw(sized(UNIT, 2 ** (d + 1))), corners),
        "w": draw(sized(UNIT, draw(st.sampled_from([1, 2**d])))),
        "state": draw(sized(UNIT, d)),
        "action": draw(UNIT),
        "uniforms": draw(sized(DRAW, 1 + d)),
        **_unit_box(draw, d),
    }


def _each(names: str, part: Part) -> dict[str, Part]:
    return dict.fromkeys(names.split(), part)


JOINT: dict[str, Part] = {
    **_each("evaluate period distance_to_stationarity", _unichain()),
    **_each("gains evaluation_iterate recurrent_classes dobrushin", of_size(SIZE, _any_chain)),
    "total_variation": of_size(SIZE, lambda n: {"p": distributions(n), "q": distributions(n)}),
    "ergodicity_constant": of_size(
        st.integers(2, 4),
        lambda n: {"P": stochastic_matrices(n, _FAST), "alpha": st.sampled_from([0.973, 0.811])},
    ),
    **_each(
        "kappa kappa_prime",
        of_size(
            st.integers(2, 3),
            lambda n: {
                "chains": st.lists(stochastic_matrices(n, _FAST), min_size=1, max_size=2),
                "measure": distributions(n),
            },
        ),
    ),
    **_each("optimal_gains finite_constants finite_step", _finite_mdps()),
    **_each(
        "sup_distance weighted_distance",
        of_size(
            SIZE,
            lambda n: {
                "first": table(SIGNED, n, 2 - n % 2),
                "second": table(SIGNED, n, 2 - n % 2),
                "weights": distributions(n),
            },
        ),
    ),
    "parameter_distance": of_size(
        SIZE, lambda n: {"first": sized(SIGNED, n), "second": sized(SIGNED, n)}
    ),
    "covering_step": _balls(),
    **_each(
        "covering_number packing_number net doubling_constant gap_sets zooming_dimension",
        of_size(
            st.integers(1, 6),
            lambda n: {
                "distances": _distances(n),
                "gains": sized(UNIT, n),
                "c_z": st.sampled_from([1.0, 0.25, 4.0]),
                "scales": st.just([0.5, 0.25, 0.125]),
            },
        ),
    ),
    "run_f": of_size(st.integers(1, 3), _bandits),
    "regret": _histories(),
    **_each("parameter_grid cell_of", _boxes()),
    "assess_b": st.tuples(_boxes(), SMALL_C_D).map(lambda drawn: {**drawn[0], "c_d": drawn[1]}),
    "assess_b_episodes": _episodes(),
    "partition": _transitions(0, 40),
    **_each("kernel_row kernel_mass model", _transitions(1, 12)),
    "inner_max": of_size(
        SIZE,
        lambda n: {"p_hat": distributions(n), "radius": RADIUS, "values": sized(SIGNED, n)},
    ),
    "confidence_slack": of_size(
        SIZE,
        lambda n: {
            "p_hat": stochastic_rows(n, n),
            "radius": sized(DRAW.map(lambda u: 2 * u), n),
            "kernel": stochastic_rows(n, n),
        },
    ),
    **_each("optimistic_iterate optimistic_gain", of_size(SIZE, _confidence_sets)),
    **_each("optimistic_reward diam_b_exact diam_b index_b index_b_clipped", _models()),
    **_each(
        "riverswim_step riverswim_policy",
        st.fixed_dictionaries(
            {
                "state": sized(multiples(0, 48, 8), 1),
                "action": multiples(-16, 16, 16),
                "w": st.lists(multiples(-8, 8, 16), min_size=1, max_size=3),
            }
        ),
    ),
    **_each(
        "transmission_step transmission_policy",
        st.fixed_dictionaries(
            {
                "state": st.tuples(SIGNED, UNIT),
                "action": st.integers(0, 1),
                "w": st.tuples(multiples(0, 24, 8), multiples(-8, 0, 8)),
            }
        ),
    ),
    **_each("mixture_step mixture_policy mixture_evaluate", _mixtures()),
}
