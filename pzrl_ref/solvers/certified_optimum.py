"""The optimal gains of a finite MDP, to the last digit and with a proved error.

Every run ends in an end component, so there are two questions: what can be earned by staying in
each, and which of them to make for. Each is answered by policy iteration from a guess in floats,
until the optimality inequalities hold in exact arithmetic. The policy's own gain is the lower
bound, and the inequalities give the upper one. Neither needs ties to be told apart.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from pzrl_ref.errors import ConvergenceError
from pzrl_ref.solvers.certified_chain import CertifiedChain, absorbed, best_reached
from pzrl_ref.solvers.end_components import Mask, edges_of, end_components, routed
from pzrl_ref.solvers.exact import (
    Bounds,
    Exact,
    Moves,
    constant,
    decimals,
    least_size,
    precision,
    to_last_digit,
)
from pzrl_ref.solvers.floats import mean, stationary_law
from pzrl_ref.solvers.policy_iteration import Optimum, policy_iteration
from pzrl_ref.solvers.refinement import Solver
from pzrl_ref.solvers.structure import OutOfReachError, reaching, recurrent_classes
from pzrl_ref.spaces import Indices, Matrix, Vector

_MAX_IMPROVEMENTS = 1000


@precision()
def certified_optimum(P: Matrix, R: Matrix, available: Mask) -> Optimum:
    """Raises `OutOfReachError` rather than return a gain that is not certified."""
    guess = _guess(P, R, available)
    model = _Model(P, R, available, np.array(guess.policy))
    size = least_size(np.array(guess.gains)) or least_size(R[available])
    try:
        bounds = to_last_digit(model.enclose, size)
    except OutOfReachError as error:
        raise OutOfReachError(f"the optimal gain could not be certified: {error}") from None
    policy = tuple(model.policy.tolist())
    # Among optimal policies the guess is the more natural, since it also heeds the bias.
    if policy != guess.policy and _attains(P, R, guess, bounds):
        policy = guess.policy
    gains = bounds.rounded()
    return Optimum(policy, tuple(gains.values.tolist()), gains.error)


def _guess(P: Matrix, R: Matrix, available: Mask) -> Optimum:
    try:
        with np.errstate(all="ignore"):
            return policy_iteration(P, R, available)
    except (ConvergenceError, OutOfReachError):
        greedy = np.where(available, R, -np.inf).argmax(axis=1)
        return Optimum(tuple(greedy.tolist()), (np.nan,) * len(P))


def _attains(P: Matrix, R: Matrix, guess: Optimum, bounds: Bounds) -> bool:
    played = np.arange(len(P)), guess.policy
    try:
        low = CertifiedChain(P[played]).gain_bounds(R[played]).low
    except OutOfReachError:
        return False
    return not Bounds(low, bounds.high).loose().any()


def _gain(P: Matrix, r: Vector) -> float:
    return mean(r, stationary_law(P), P)


def _improvements() -> Iterator[int]:
    yield from range(_MAX_IMPROVEMENTS)
    raise OutOfReachError(f"policy iteration did not settle in {_MAX_IMPROVEMENTS:,} steps")


def _best_rates(
    P: Matrix, R: Matrix, allowed: Mask, h: Exact, level: Decimal
) -> tuple[Exact, Indices]:
    """In each state the largest r + Ph − h, or `level` if that is more, and an action for it."""
    states, actions = (allowed & ~_clearly_below(P, R, h, float(level))).nonzero()
    rates = np.full(R.shape, level, dtype=object)
    rates[states, actions] = decimals(R[states, actions]) + Moves(P[states, actions], states).drift(
        h
    )
    return np.maximum(rates.max(axis=1), constant(1, level)), rates.argmax(axis=1)


def _clearly_below(P: Matrix, R: Matrix, h: Exact, level: float) -> Mask:
    """Where r + Ph − h is below the level by more than floats can err, which spares exact work."""
    if not abs(head := h.astype(np.float64)).max() < 1e300:
        return np.zeros(R.shape, dtype=bool)
    tail = (h - decimals(head)).astype(np.float64)
    rises = ((head - head[:, None]) + (tail - tail[:, None]))[..., None]
    sizes = abs(R) + (P @ abs(rises))[..., 0] + abs(level) + 2.0**-50 * abs(head).max()
    below: Mask = R + (P @ rises)[..., 0] - level < -(len(P) + 8) * 2.0**-51 * sizes - 1e-300
    return below


def _evaluated(P: Matrix, r: Exact, tolerance: Decimal) -> tuple[Exact, Exact, list[int]]:
    """An h, its rates and the recurrent class. The solver is large, and ends with this call."""
    solver = Solver(P)
    # With h this exact, every switch is a true improvement, so no policy comes twice.
    h, rates = solver.poisson(r, solver.per_step(tolerance.scaleb(-1)))
    [recurrent] = solver.classes
    return h, rates, recurrent


@dataclass(eq=False)
class _Component:
    """An end component as an MDP of its own, with the best policy found for staying in it."""

    states: Indices
    P: Matrix
    R: Matrix
    allowed: Mask
    policy: Indices

    def enclose(self, tolerance: Decimal) -> tuple[Decimal, Decimal]:
        """Whatever h is, no policy gains more than the largest r + Ph − h."""
        states, most = np.arange(len(self.P)), Decimal(self.R[self.allowed].max())
        if len(states) == 1:
            self.policy = np.where(self.allowed, self.R, -np.inf).argmax(axis=1)
            return most, most
        switched, rounds = np.ones(len(states), dtype=bool), _improvements()
        while switched.any():
            next(rounds)
            self._keep_one_class(switched)
            r = decimals(self.R[states, self.policy])
            h, rates, recurrent = _evaluated(self.P[states, self.policy], r, tolerance)
            best, actions = _best_rates(self.P, self.R, self.allowed, h, max(rates))
            switched = best > max(rates) + tolerance
            self.policy = np.where(switched, actions, self.policy)
        return max(min(r[recurrent]), min(rates[recurrent])), min(most, max(best))

    def _keep_one_class(self, switched: Mask) -> None:
        """A class in which an action was switched gains more than the last policy did."""
        played = np.arange(len(self.P)), self.policy
        chain, r = self.P[played], self.R[played]
        if len(classes := [np.array(c) for c in recurrent_classes(chain)]) > 1:
            best = max(
                (c for c in classes if switched[c].any()),
                key=lambda c: _gain(chain[np.ix_(c, c)], r[c]),
            )
            self.policy = routed(self.P > 0, self.allowed, self.policy, best)


class _Model:
    """An MDP, its end components, and the best policy found."""

    def __init__(self, P: Matrix, R: Matrix, available: Mask, guess: Indices) -> None:
        self._P, self._possible, self.policy = P, P > 0, guess.copy()
        parts, self._stays = end_components(self._possible, available)
        self._leaves, self._edges = available & ~self._stays, edges_of(self._possible, available)
        self._components = []
        for states in parts:
            inner = P if len(states) == len(P) else P[states][..., states]
            allowed, policy = self._stays[states], guess[states]
            if len(states) > 1 and not self._stays[states, policy].all():
                policy = np.array(_guess(inner, R[states], allowed).policy)
            self._components.append(_Component(states, inner, R[states], allowed, policy))

    def enclose(self, tolerance: Decimal) -> Bounds:
        low, high = np.array([each.enclose(tolerance) for each in self._components]).T
        inside = self.policy.copy()
        for each in self._components:
            inside[each.states] = each.policy
        if max(high) - min(low) <= 3 * tolerance:
            self.policy = inside
            return Bounds(np.full(len(inside), min(low)), np.full(len(inside), max(high)))
        return self._choose_components(Bounds(low, high), inside, tolerance)

    def _choose_components(self, staying: Bounds, inside: Indices, tolerance: Decimal) -> Bounds:
        """Solves the problem in which a component is one state, where one may stop for its gain.

        Every policy of it stops. A w that no action raises on average, and that is at least the
        gain of stopping, is an upper bound. To leave room for ties, w is the value when each step
        also earns a tiny bonus; it is capped by the best gain in reach.
        """
        states, parts = np.arange(len(self._P)), [each.states for each in self._components]
        cap = best_reached(reaching(self._edges, [part[0] for part in parts]), staying.high)
        policy, bonus, rounds = self.policy.copy(), tolerance, _improvements()
        # Each component is left from one of its states, its door, unless one stops there.
        doors = np.array([part[self._leaves[part, policy[part]].argmax()] for part in parts])
        stops = ~self._leaves[doors, policy[doors]]
        while True:
            next(rounds)
            heads = states.copy()
            for part, door in zip(parts, doors, strict=True):
                heads[part] = door
            chain = np.eye(len(states))[heads]
            moving = np.setdiff1d(heads, doors[stops])
            chain[moving] = self._P[moving, policy[moving]]
            solver, ends = Solver(chain), np.flatnonzero(stops)[doors[stops].argsort()]
            bonus = min(bonus, solver.per_step(tolerance))
            w = np.minimum(solver.values(bonus, staying.high[ends], bonus.scaleb(-1))[heads], cap)
            below = self._leaves & (w < cap)[:, None]
            rises, actions = _best_rates(self._P, np.zeros(below.shape), below, w, Decimal(0))
            stopping = staying.high > w[doors]
            if not (max(rises) > 0 or stopping.any()):
                break
            policy = np.where(rises > 0, actions, policy)
            for i, part in enumerate(parts):
                if stopping[i] or max(rises[part]) > 0:
                    doors[i], stops[i] = part[rises[part].argmax()], stopping[i]
        self.policy = np.where(self._stays.any(axis=1), inside, policy)
        self.policy[doors[~stops]] = policy[doors[~stops]]
        self.policy = routed(self._possible, self._stays, self.policy, doors[~stops])
        at_ends = Bounds(staying.low[ends], staying.high[ends])
        return Bounds(absorbed(solver, chain > 0, at_ends, tolerance).low, w)
