"""Mistakes that a port might make, each planted in the reference as a one-line edit.

Each must be caught twice: by a claim of the audit or an independent test, and by the porting kit.
The kit must catch it even when it allows for 32-bit floats.
"""

import inspect
import pkgutil
import textwrap
from contextlib import contextmanager
from dataclasses import dataclass

import pytest

from theory_checks.checker.search import first_violation
from theory_checks.checker.substitution import substituted
from theory_checks.conformance import answer, conform, record_trace, verify
from theory_checks.paper.registry import select
from theory_checks.runs.spec import RunSpec


@dataclass(frozen=True)
class Fault:
    function: str
    old: str
    new: str
    suite: str
    """A claim's id, or a test as `module:function`."""
    kit: str
    """The operation whose vectors catch it, or the algorithm whose trace is rejected, or both."""


MF_RUN = "test_model_free:test_a_short_run_worked_out_by_hand"
MB_RUN = "model_based.test_agent:test_a_short_run_worked_out_by_hand"
MB_MODEL = "model_based.test_agent:test_a_model_with_its_diameter_and_index_by_hand"
MB_RADIUS = "properties.test_confidence_sets:test_the_radius_is_noise_plus_discretization"
CELLS = "properties.test_cells"

FAULTS = {
    "total variation halved": Fault(
        "markov.norms:total_variation", "return float(", "return 0.5 * float(",
        "I.6", "total_variation",
    ),
    "m* one too small": Fault(
        "constants:m_star", "alpha) + 1", "alpha)", "B.2", "m_star"
    ),
    "L_J without its kernel term": Fault(
        "constants:L_J", "m_star(C, alpha) * L_p", "0 * L_p", "4.1.i", "lipschitz_constant"
    ),
    "κ dropped from L_J": Fault(
        "constants:L_J_weighted", "kappa * L_J", "L_J", "4.1.ii", "weighted_lipschitz_constant"
    ),
    "C_p dropped from C_η": Fault(
        "constants:C_eta", "L_p) + C_p", "L_p)", "radius-bound.published.corrected", "C_eta"
    ),
    "logarithm to base 2": Fault(
        "constants:log_term", "math.log(", "math.log2(", MF_RUN, "diam_f pzrl-mf"
    ),
    "model-free radius halved": Fault(
        "model_free:diameter", "return k.C /", "return 0.5 * k.C /", MF_RUN, "diam_f pzrl-mf"
    ),
    "episodes left out of the radius": Fault(
        "model_free:diameter", "(1 + episodes)", "1", MF_RUN, "diam_f pzrl-mf"
    ),
    "L_J dropped from the model-free index": Fault(
        "model_free:index", "(1 + k.L_J)", "1", "mf-optimism.corrected", "index_f pzrl-mf"
    ),
    "unplayed policy given index 0": Fault(
        "model_free:index", "math.inf", "0.0", MF_RUN, "index_f pzrl-mf"
    ),
    "no doubling": Fault(
        "zooming:episode_length", "max(1, plays)", "1",
        "episode-count.corrected", "episode_length pzrl-mf",
    ),
    "episodes one step too long": Fault(
        "zooming:Zooming.act", "self._h >= self._H", "self._h > self._H or not self._H",
        MF_RUN, "pzrl-mf",
    ),
    "least index chosen": Fault(
        "zooming:choose", "argmax", "argmin", MF_RUN, "choose_policy pzrl-mf"
    ),
    "stale cover": Fault(
        "policies.covering:GridOracle.set_ball",
        "self._times_covered -= ball(distances, old_radius)", "pass",
        "covering-invariance.1", "pzrl-mf",
    ),
    "one activation at a time": Fault(
        "zooming:Zooming._update_active_set", "while (position", "if (position",
        "covering-invariance.1", "pzrl-mf",
    ),
    "open balls": Fault(
        "policies.covering:ball", "<= radius", "< radius",
        "properties.test_covers:test_a_ball_is_closed", "covering_step",
    ),
    "mean in place of the sup metric": Fault(
        "policies.metrics:SupMetric.between", ".max(", ".mean(",
        "policies.test_metrics:test_the_three_metrics", "sup_distance pzrl-mf",
    ),
    "wrong exponent in N_max": Fault(
        "model_based.partition:n_max", "index) + 2", "index) + 1",
        "radius-bound.published.corrected", "partition pzrl-mb",
    ),
    "split one visit late": Fault(
        "model_based.partition:Partition._split_while_full", "count < node", "count <= node",
        f"{CELLS}:test_definition_A_3_the_tree_agrees_with_a_count_in_every_cell", "partition",
    ),
    "counts not inherited": Fault(
        "model_based.partition:Partition._split_while_full",
        "node.next_states()", "node.next_states()[:0]", MB_MODEL, "partition pzrl-mb",
    ),
    "cells rounded to the nearest": Fault(
        "model_based.cells:index_at", "int(x * side)", "round(x * side)",
        f"{CELLS}:test_a_state_is_located_in_the_active_cell_that_holds_it", "cell_of",
    ),
    "model-based radius halved": Fault(
        "model_based.confidence:radius", "noise + discretization", "(noise + discretization) / 2",
        MB_RADIUS, "radius pzrl-mb",
    ),
    "square root in the radius": Fault(
        "model_based.confidence:radius", "(len(cell.index) + 2)", "2", MB_RADIUS, "radius pzrl-mb"
    ),
    "whole radius moved in the inner maximum": Fault(
        "model_based.confidence:best_rows", "None] / 2", "None]", "A.4", "inner_max pzrl-mb"
    ),
    "iteration stopped early": Fault(
        "model_based.iteration:optimistic_gain", "<= tolerance", "<= 0.05",
        "A.4", "optimistic_gain pzrl-mb",
    ),
    "no reward bonus": Fault(
        "model_based.model:optimistic_reward", "* L_r * grid", "* 0 * grid",
        MB_MODEL, "optimistic_reward pzrl-mb",
    ),
    "L_J dropped from the model-based index": Fault(
        "model_based.model:index", " + k.L_J * diameter", "", "A.6", "index_b pzrl-mb"
    ),
    "c_diam multiplies": Fault(
        "model_based.model:approximate_diameter", "/ divisor", "* divisor", MB_RUN, "diam_b"
    ),
    "RiverSwim's drift reversed": Fault(
        "mdp.riverswim:probability_left", "(1 - action)", "(1 + action)",
        "mdp.test_gains:test_riverswim_agrees_with_a_chain_on_rounded_states",
        "riverswim_step",
    ),
}  # fmt: skip

PRECISIONS = ("double", "single")
SCALES = {
    "pzrl-mf": (("factor", 0.1), ("L_J", 0.5)),
    "pzrl-mb": (("c_d", 0.02), ("L_r", 0.1), ("L_J", 0.3), ("c_diam", 1.0)),
}


@contextmanager
def planted(fault):
    function = pkgutil.resolve_name(f"pzrl_ref.{fault.function}")
    source, edited = textwrap.dedent(inspect.getsource(function)), {}
    assert source.count(fault.old) == 1
    exec(source.replace(fault.old, fault.new), dict(function.__globals__), edited)
    # Swapping the code reaches the tests' own imports too; `substituted` empties the caches.
    with substituted({}), pytest.MonkeyPatch.context() as patch:
        patch.setattr(function, "__code__", edited[function.__name__].__code__)
        yield


def trace_of(algo, path):
    spec = RunSpec(env="riverswim", algo=algo, params=2, horizon=300, scales=SCALES[algo])
    record_trace(spec, path)
    return path


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_the_suite_catches_it(fault):
    if ":" in fault.suite:
        test = pkgutil.resolve_name(fault.suite)
        with planted(fault), pytest.raises(AssertionError):
            test()
    else:
        [claim] = select([fault.suite])
        assert claim.correction is None
        with planted(fault):
            assert any(first_violation(search, 1, 0, shrink=False) for search in claim.searches)


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_the_porting_kit_catches_it(fault, tmp_path):
    for check in fault.kit.split():
        if check in SCALES:
            with planted(fault):
                trace = trace_of(check, tmp_path / "trace.jsonl")
            for precision in PRECISIONS:
                result = verify(trace, precision=precision)
                assert not result.valid
                assert not result.truncated
                assert not result.first_error.rounding
        else:

            def port(op, args):
                with planted(fault):
                    return answer(op, args)

            for precision in PRECISIONS:
                report = conform(port, ops=[check], cases=0, precision=precision)
                assert report.names("failed") == [check]


OPTION_FAULTS = {
    "divided all the same": Fault(
        "model_based.model:approximate_diameter", '== "undivided"', "is None",
        "", "assess_b_episodes",
    ),
    "no clip": Fault(
        "model_based.model:index_reward", "1.0)", "math.inf)", "", "index_b_clipped"
    ),
    "a ball that may quarter": Fault(
        "model_based.agent:ModelBasedEstimator.assess", "0.0) / 2", "0.0) / 4",
        "", "assess_b_episodes",
    ),
    "no scale on the radius": Fault(
        "model_based.confidence:radius", "k.radius_scale *", "", "", "radius_tuned"
    ),
    "one visit more needed": Fault(
        "model_based.confidence:radius", "count < k.min", "count <= k.min", "", "radius_tuned"
    ),
}  # fmt: skip


@pytest.mark.parametrize("fault", OPTION_FAULTS.values(), ids=OPTION_FAULTS)
def test_the_vectors_catch_a_fault_in_an_option(fault, tmp_path):
    test_the_porting_kit_catches_it(fault, tmp_path)


@pytest.mark.parametrize("algo", SCALES)
def test_a_port_that_only_breaks_ties_differently_passes(algo, tmp_path):
    last = Fault(
        "zooming:choose", "indices.argmax()", "len(indices) - 1 - indices[::-1].argmax()", "", ""
    )
    with planted(last):
        trace = trace_of(algo, tmp_path / "last.jsonl")
        assert conform(answer, ops=["choose_policy", "run_f"], cases=0).conforms
    assert verify(trace).valid
    if algo == "pzrl-mf":
        assert trace.read_bytes() != trace_of(algo, tmp_path / "first.jsonl").read_bytes()
