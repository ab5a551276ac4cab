"""Corollary A.11 and the sandwich, each with both forms of C_η."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import c_diam
from pzrl_ref.model_based import (
    approximate_diameter,
    exact_diameter,
    optimistic_diameter,
    optimistic_gain,
)
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict, worst
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.exact.chains import rational
from theory_checks.paper.model_based.diameter_bounds_exact import Band, diameter_limit_exceeds
from theory_checks.paper.model_based.diameter_instances import BandedState, banded_states, rippled
from theory_checks.paper.model_based.searches import (
    ASSUMPTIONS,
    GOOD_EVENT,
    PUBLISHED_C_ETA,
    exact_rule,
    on_runs,
    on_states,
)
from theory_checks.paper.model_based.upper_bounds import ERROR, FRIENDLIEST, horizon_of_level
from theory_checks.strategies.snapshots import TOLERANCE, Snapshot, constructed_states

ONE_COARSE_CELL = rippled(coarse=10, fine=20, ripple=0.5)


def iteration_excess(snapshot: Snapshot) -> Sides:
    """No kernel's mean diameter is above the largest cell's."""
    bound = c_diam(snapshot.mixture.constants, snapshot.policy.lipschitz) * snapshot.diameter
    informative = bool(bound < snapshot.model.grid.diameters.max())
    return Sides(optimistic_diameter(snapshot.model, TOLERANCE), bound, informative, ERROR)


def banded_excess(state: BandedState, published: bool = True) -> Sides:
    """In units of the policy's diameter, which may be as small as 2^−40."""
    diameters = state.diameters / (state.masses @ state.diameters)
    limit = optimistic_gain(state.confidence, diameters, 1e-6)
    bound = c_diam(state.constants if published else replace(state.constants, C_p=0), 0)
    return Sides(limit.value, bound, bool(bound < diameters.max()), 2e-6)


def sandwich(snapshot: Snapshot) -> Sides:
    """Both inequalities, in units of 1 / c_diam."""
    k, diameters = snapshot.k, snapshot.model.grid.diameters
    scaled = k.c_diam * approximate_diameter(snapshot.model, k)
    ceiling = k.c_diam * snapshot.diameter
    below = Sides(snapshot.diameter, scaled, bool(np.ptp(diameters) > 0), ERROR)
    above = Sides(scaled, ceiling, bool(ceiling < diameters.max()), ERROR)
    return worst([below, above]) or below


def certify_rippled(state: BandedState) -> Certificate:
    """For a state made by `rippled`."""
    spans = zip(itertools.pairwise(state.edges), state.levels, strict=True)
    bands = [Band(rational(low), rational(high), level) for (low, high), level in spans]
    return diameter_limit_exceeds(exact_rule(state.rule), bands, state.ripple, state.mixture.alpha)


def diameter_horizon(depth: int, seed: int) -> list[str]:
    factor = c_diam(FRIENDLIEST, 0)
    level, coarse = next(
        (fine, coarse)
        for fine in itertools.count()
        for coarse in range(fine)
        if factor * (4.0**-coarse + (1 - 2.0**-coarse) / 2**fine) < 2.0**-coarse
    )
    return [
        f"With a uniform kernel and L_r = 1, c_diam is {factor:.0f}. The bound falls below the "
        f"largest cell's diameter with one cell of level {coarse} among cells of level {level}. "
        + horizon_of_level(level)
    ]


_ON_BANDS = Search(
    name="constructed states in bands", strategy=banded_states(), measure=banded_excess, cases=60
)
_ON_RIPPLES = Search(
    name="one coarse cell, on a density with a ripple",
    strategy=st.builds(
        rippled, st.integers(10, 12), st.integers(20, 24), st.sampled_from([0.5, 0.0])
    ),
    measure=partial(banded_excess, published=False),
    cases=10,
    examples=(ONE_COARSE_CELL,),
    certify=certify_rippled,
)


def _in_both_forms(claim: Claim, consequence: str) -> tuple[Claim, Claim]:
    """The parts `.extended` and `.published` of a claim that holds with the published C_η."""

    def part(version: str, C_eta: str) -> Claim:
        return replace(
            claim,
            id=f"{claim.id}.{version}",
            title=f"{claim.title} (C_η of the {version} version)",
            hypotheses=(ASSUMPTIONS, GOOD_EVENT, C_eta),
            uses=tuple(used.format(version=version) for used in claim.uses),
        )

    published = part("published", PUBLISHED_C_ETA)
    correction = replace(
        published,
        id=f"{claim.id}.extended.corrected",
        title=f"{claim.title}, with C_p in C_η",
        statement=f"{claim.statement} Here C_η = 3(1 + (1 + L_φ)L_p) + C_p, which bounds the "
        f"radius; the claim is then {published.id}.",
        searches=(replace(_ON_RIPPLES, measure=banded_excess, certify=None), _ON_BANDS),
        evidence=None,
        gaps=(),
    )
    extended = replace(
        part("extended", "C_η = 3(1 + (1 + L_φ)L_p), as the extended version prints it."),
        searches=(_ON_RIPPLES,),
        evidence=None,
        gaps=(),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence=consequence,
        correction=correction,
    )
    return extended, published


CLAIMS = (
    *_in_both_forms(
        Claim(
            id="A.11",
            title="Upper bound on the diameter iteration",
            statement="The limit of the diameter iteration is at most c_diam times the policy's "
            "diameter, where c_diam = C_η C_V / 2 + 2(1 + L_φ) L_r.",
            formula=r"\lim_i\,(\bar D_{i+1}(s)-\bar D_i(s))"
            r"\leq c_{\mathrm{diam}}\,\mathrm{diam}^{(b)}_t(\phi)",
            code=(optimistic_diameter, optimistic_gain, exact_diameter, c_diam),
            uses=("A.8", "A.10", "radius-bound.{version}"),
            gaps=(
                "Lemma A.8 bounds the excess over the true mean, so its proof gives "
                "1 + C_η C_V / 2, which is above c_diam when L_r is small. The argument of the "
                "corrected Lemma A.7 gives 1 + C_η C_V / 8, which is below c_diam even when "
                "L_r = 0.",
            ),
            searches=(
                _ON_BANDS,
                on_states(iteration_excess, constructed_states(max_level=5), cases=15),
                on_runs(iteration_excess),
            ),
            evidence=diameter_horizon,
        ),
        "This c_diam does not grow with C_p, but the radius does, and a large one lets a kernel of "
        "the set stay in the largest cell. The counterexample's C_p is the least that its density "
        "allows; it needs a very long horizon and an improbable path. Sympy checks its counts and "
        "inequalities, and the path is argued in prose. The published C_η mends the corollary.",
    ),
    *_in_both_forms(
        Claim(
            id="diameter-sandwich",
            title="The approximate diameter is a tight lower bound",
            statement="The approximate diameter, the limit of the diameter iteration over c_diam, "
            "lies between the policy's diameter over c_diam and the diameter itself.",
            formula=r"\mathrm{diam}^{(b)}_t/c_{\mathrm{diam}}\leq\mathrm{approx}_t"
            r"\leq\mathrm{diam}^{(b)}_t",
            code=(approximate_diameter, exact_diameter, c_diam),
            uses=("A.9", "A.11.{version}"),
            searches=(
                on_states(sandwich, constructed_states(min_level=2, max_level=5), cases=30),
                replace(_ON_BANDS, cases=30),
                on_runs(sandwich),
            ),
        ),
        "This is the erratum of A.11.extended once more, with the same certificate: the second "
        "inequality is that corollary divided by c_diam. The first inequality is not affected, and "
        "the published C_η mends the second.",
    ),
)
