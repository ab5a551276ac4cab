"""What the activation rule implies: the bound on the radius (Section 3.2), and Lemma H.1."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

from hypothesis import strategies as st

from pzrl_ref.constants import Assumptions, C_eta
from pzrl_ref.model_based import Cell, Partition, n_max, n_min, radius
from pzrl_ref.model_based.cells import index_at
from pzrl_ref.spaces import Point
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict, worst
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.model_based import activation_exact as exact
from theory_checks.paper.model_based.hypotheses import CUBE, in_coq
from theory_checks.paper.model_based.searches import exact_rule
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies.partitions import ActivationRule, rules_that_reach
from theory_checks.strategies.snapshots import derived_constants

FLAT = Assumptions(L_r=1, L_p=0, C=2, alpha=0.001, C_p=0, kappa_prime=1, d_S=1)
"""Those of uniform next states."""
_CONSTANTS = st.sampled_from([0.0, 1.0, 0.25, 100.0])
_ACTIVE = "The cell is active under Definition A.3."


@dataclass(frozen=True)
class ActiveCell:
    rule: ActivationRule
    cell: Cell
    count: int
    L_phi: float = 0.0
    L_p: float = 0.0
    C_p: float = 0.0

    @property
    def radius(self) -> float:
        k = derived_constants(replace(FLAT, L_p=self.L_p, C_p=self.C_p), self.L_phi, self.rule)
        return radius(self.cell, self.count, self.L_phi, k)


@dataclass(frozen=True)
class Visits:
    """The states at which one policy is played, in order."""

    rule: ActivationRule
    states: tuple[Point, ...]


ONE_CORNER = Visits(ActivationRule(0.01, 1000, 0.1), ((0.0,),) * 20)
_TINY = ActivationRule(0.001, 1000, 0.1)
FIRST_VISIT = ActiveCell(ActivationRule(1.0, 100, 0.1), Cell(0, (0,)), count=1)
NEW_CELL = ActiveCell(ActivationRule(1.0, 1000, 0.1), Cell(2, (0,)), count=590, L_p=0.25, C_p=1.0)
"""L_p and C_p are those of `MixtureMDP.example`."""


@st.composite
def _active_cells(draw: st.DrawFn) -> ActiveCell:
    cell = Cell(draw(st.integers(0, 10)), (0,) * draw(st.integers(1, 3)))
    rule = draw(rules_that_reach([cell]))
    count = max(1, rule.count(cell, draw(st.sampled_from([0.0, 1.0, 0.25]))))
    return ActiveCell(rule, cell, count, draw(_CONSTANTS), draw(_CONSTANTS), draw(_CONSTANTS))


@st.composite
def visit_sequences(draw: st.DrawFn) -> Visits:
    """A few stays at points of a grid, edges of cells among them."""
    points = st.tuples(*[st.integers(0, 8).map(lambda i: i / 8)] * draw(st.integers(1, 2)))
    stays = draw(st.lists(st.tuples(points, st.sampled_from([100, 10, 1])), min_size=1, max_size=4))
    rule = ActivationRule(draw(st.sampled_from([0.01, 0.002, 0.005, 0.02])), 1000, 0.1)
    return Visits(rule, tuple(state for state, length in stays for _ in range(length)))


def radius_bound(active: ActiveCell, published: bool) -> Sides:
    bound = C_eta(active.L_phi, active.L_p, active.C_p if published else 0) * active.cell.diameter
    return Sides(active.radius, bound, bound < 2)


def corrected_radius_bound(active: ActiveCell) -> Sides | None:
    above = radius_bound(active, published=True)
    below = replace(above, left=above.right / 2, right=above.left)
    return worst([below, above if active.cell.level else replace(above, left=min(2, above.left))])


def _radius_is_at_least(active: ActiveCell) -> Sides:
    above = radius_bound(active, published=True)
    return replace(above, left=above.right, right=above.left)


def mean_diameter(visits: Visits) -> Sides | None:
    """For each new cell, when its mean is largest. Up to level 1, 3 diam is above any mean."""
    rule = visits.rule
    partition = Partition(len(visits.states[0]), rule.c_d, rule.horizon, rule.delta)
    own_visits: Counter[Cell] = Counter()
    cases = []
    for state in visits.states:
        visited = partition.locate(state)
        own_visits[visited.cell] += 1
        partition.record(state, state)
        if visited.children:
            node = partition.locate(state)
            lineage = [Cell(j, index_at(state, j)) for j in range(node.cell.level + 1)]
            mean = sum(own_visits[cell] * cell.diameter for cell in lineage) / max(1, node.count)
            cases.append(Sides(mean, 3 * node.cell.diameter, node.cell.level >= 2))
    return worst(cases)


def certify_radius(a: ActiveCell, published: bool) -> Certificate | None:
    rule = exact_rule(a.rule, len(a.cell.index))
    return exact.radius_exceeds(rule, a.cell.level, a.count, a.L_phi, a.L_p, a.C_p, published)


_RADIUS_CONTROLS: tuple[Control[ActiveCell], ...] = (
    Control("C_η without C_p", using={C_eta: lambda L_phi, L_p, C_p: C_eta(L_phi, L_p, 0)}),
    Control("C_η without L_p", using={C_eta: lambda L_phi, L_p, C_p: C_eta(L_phi, 0, C_p)}),
    Control("C_η without L_φ", using={C_eta: lambda L_phi, L_p, C_p: C_eta(0, L_p, C_p)}),
    Control("C_η without its 3", using={C_eta: lambda *given: C_eta(*given) - 3}),
    Control("η ≤ C_η diam at level 0 too", partial(radius_bound, published=True)),
    Control("η ≥ C_η diam, as the proof of Lemma A.7 has it", _radius_is_at_least),
)


def _radius_claim(version: str, constant: str, example: ActiveCell, consequence: str) -> Claim:
    published = version == "published"
    search = Search(
        name="active cells",
        strategy=_active_cells(),
        measure=partial(radius_bound, published=published),
        cases=10,
        examples=(example,),
        certify=partial(certify_radius, published=published),
    )
    return Claim(
        id=f"radius-bound.{version}",
        place="Section 3.2",
        title=f"The radius is a multiple of the cell's diameter ({version} version)",
        statement=f"Each active cell's confidence radius is at most C_η = {constant} times its "
        "diameter.",
        formula=r"\eta_{\phi,t}(s)\leq C_{\eta,\phi}\,\mathrm{diam}(\zeta)",
        hypotheses=(_ACTIVE,),
        code=(radius, C_eta, n_min, n_max),
        searches=(search,),
        recorded=Verdict.REFUTED,
        impact=Impact.NONE if published else Impact.CONSTANT,
        cause="slips" if published else "missing-C_p",
        published=published,
        consequence=consequence,
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id=f"radius-bound.{version}.corrected",
            title="The radius is a multiple of the cell's diameter, from level 1 on",
            statement="With C_η = 3(1 + (1 + L_φ)L_p) + C_p, the radius is at most C_η diam from "
            "level 1 on, as N ≥ N_min. At level 0, C_η diam is above 2, the largest distance "
            "between two laws. As N < N_max, every radius is also at least C_η diam / 2, a bound "
            "from below such as the proof of Lemma A.7 needs.",
            formula=r"C_\eta\,\mathrm{diam}/2\leq\eta,\quad\min(\eta,2)\leq C_\eta\,\mathrm{diam}",
            hypotheses=(_ACTIVE,),
            searches=(
                replace(
                    search,
                    measure=corrected_radius_bound,
                    certify=None,
                    cases=30,
                    examples=(replace(NEW_CELL, L_phi=1.0), FIRST_VISIT),
                    controls=_RADIUS_CONTROLS,
                ),
            ),
            published=published,
            proof=exact.radius_is_sandwiched,
            recorded=Verdict.PROVED,
        ),
    )


CLAIMS = (
    _radius_claim(
        "extended",
        "3(1 + (1 + L_φ)L_p)",
        NEW_CELL,
        "The radius has a term C_p diam that this C_η lacks, so for any C_p > 0 the bound fails "
        "in fine enough cells that have just become active. C_V, C_ub and c_diam need the "
        "published C_η. The exponent of T keeps its form.",
    ),
    _radius_claim(
        "published",
        "3(1 + (1 + L_φ)L_p) + C_p",
        FIRST_VISIT,
        "The cell of level 0 is an exception, in both versions. It breaks the bound while it has "
        "fewer than c_d log(T/δ) visits. Its radius is then above 2, so the confidence set is the "
        "same as with radius C_η, and no other result changes.",
    ),
    Claim(
        id="H.1",
        kind="lemma",
        title="Mean diameter of the visited ancestors",
        statement="Over the visits that an active cell counts, the cells that were active at the "
        "time have a mean diameter of at most three times its own.",
        formula=r"\frac{1}{N_t(\zeta)}\sum_i\mathrm{diam}(\zeta_{t_i})\leq 3\,\mathrm{diam}(\zeta)",
        hypotheses=(
            _ACTIVE,
            "c_d log(T/δ) ≥ 1. The paper gives c_d no value. The bound fails if it is so small "
            "that one visit splits a cell twice, as a control shows. The 1 is for the proof's "
            "sake.",
            f"{CUBE}; this is for the proof's sake.",
        ),
        code=(Partition, n_max),
        formal=in_coq("Lemmas.lemma_H1", "Tree.mean_visited_diameter", "cells_of_the_interval"),
        recorded=Verdict.PROVED,
        gaps=(
            "The proof counts N_max − N_min visits at each level as if both were integers, and "
            "takes them to grow as 4^ℓ, where Definition A.3 has 2^((d_S+2)ℓ).",
        ),
        searches=(
            Search(
                name="sequences of visits",
                strategy=visit_sequences(),
                measure=mean_diameter,
                cases=28,
                examples=(ONE_CORNER,),
                controls=(
                    Control("c_d = 1/1000", lambda v: mean_diameter(replace(v, rule=_TINY))),
                    Control(
                        "N_max only doubles from level to level",
                        using={n_max: lambda cell, *_: 2.0 ** (cell.level + 1)},
                    ),
                ),
            ),
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
)
