"""`verify --precision single`, PZRL-MB's options, and the parts of its index."""

import json
import math

import numpy as np
import pytest
from traces import float32_agent
from traces.editing import check, encoded, first, header_of, load, sample, without_claims

from pzrl_ref.errors import InvalidInputError
from theory_checks.conformance import record_trace, verify
from theory_checks.runs.spec import RunSpec

PLAIN = {"c_d": 0.002, "L_r": 0.1, "L_p": 0, "C_p": 0, "L_J": 0.3, "c_diam": 4}
OPTIONS = {
    "diameter_form": "undivided",
    "clip_reward": True,
    "at_most_halve": True,
    "radius_scale": 0.25,
    "min_visits": 3,
}


def played(header, seed=0):
    return [json.loads(line) for line in float32_agent.play(header, seed).splitlines()]


def single(lines):
    error = check(lines, precision="single").first_error
    return error and error.rule


def model_based(folder, env, horizon, constants=(), **options):
    changed = PLAIN | dict(constants)
    return header_of(folder, env, "pzrl-mb", horizon, changed, preset="paper", **options)


@pytest.mark.parametrize("algo", ["pzrl-mf", "pzrl-mb"])
@pytest.mark.parametrize(
    ("env", "metric"),
    [("riverswim", "sup"), ("transmission", "weighted"), ("mixture", "parameter")],
)
def test_a_right_port_passes(tmp_path, algo, env, metric):
    constants = PLAIN if algo == "pzrl-mb" else {"C": 0.02, "alpha": 0.9, "c_d": 1, "L_J": 0.5}
    header = header_of(tmp_path, env, algo, 64, constants, preset="paper", params=2)
    header["grid"]["points"] = [11, 11]
    lines = played(header | {"metric": header["metric"] | {"name": metric}})
    assert single(lines) is single(without_claims(lines)) is None
    assert check(lines).first_error.rounding


def test_the_error_allowed_in_a_mean_grows_with_the_plays():
    """Adding 0.1 to itself 16,384 times in 32 bits leaves the mean off by 9e-6."""
    header, activation = sample("by-hand")[:2]
    header["constants"] |= {"C": 1, "horizon": 2**14 + 1}
    header["environment"]["rewards"] = [[0.1, 0]]
    header["policy_class"]["actions"] = [[0]]
    lines, total = [header, activation], np.float32(0)
    step = {"type": "step", "state": 0, "action": 0, "reward": 0.1, "next_state": 0}
    for t in range(2**14 + 1):
        if not t & (t - 1):
            K = t.bit_length()
            lines.append(
                {"type": "episode", "t": t, "episode": K + 1, "policy": 0, "length": t or 1}
            )
            if t:
                bonus = 2 * (math.sqrt(math.log((2**14 + 1) / 0.05) / t) + (1 + K) / t)
                lines[-1]["index"] = float(total / t) + bonus
        lines.append({**step, "t": t})
        total += np.float32(0.1)
    assert abs(total / t - 0.1) > 9e-6
    assert single(lines) == "truncated"
    first(lines, "episode", 256)["index"] += 1e-5
    assert single(lines) == "index"


def one_policy(states, c_d):
    """Steps of the action 1 through these states, in episodes that report nothing."""
    header = sample("mf-riverswim")[0] | {"algorithm": "pzrl-mb", "metric": {"name": "parameter"}}
    header["grid"] = {"low": [0.5], "high": [1.5], "points": [1]}
    header["constants"] = PLAIN | {
        "c_d": c_d / math.log(100),
        "L_r": 0,
        "L_J": 0,
        "radius_scale": 1e-3,
    }
    header["constants"] |= {
        "horizon": 50,
        "delta": 0.5,
        "diameter_form": "tuned",
        "tolerance": 1e-9,
    }
    lines = [header, {"type": "activate", "t": 0, "policy": 0}]
    for t, s in enumerate(states):
        if not t & (t - 1):
            episode = t.bit_length() + 1
            lines.append(
                {"type": "episode", "t": t, "episode": episode, "policy": 0, "length": t or 1}
            )
        if t + 1 < len(states):
            step = {
                "type": "step",
                "t": t,
                "state": [s],
                "action": 1,
                "next_state": [states[t + 1]],
            }
            lines.append({**step, "reward": 0.005 * (1 - s / 6) ** 4 + (1 + (s / 6) ** 4) / 2})
    return lines


LOWER, UPPER = 0.005 * 0.75**4 + (1 + 0.25**4) / 2, 0.005 * 0.25**4 + (1 + 0.75**4) / 2
"""The rewards at the centres of the two cells of level 1."""


def claiming(lines, t, **claims):
    return [x | claims if (x.get("type"), x.get("t")) == ("episode", t) else x for x in lines]


def index_if(state, t):
    """Ours, for a run that stays in a state that is far from any boundary."""
    return check(claiming(one_policy([state] * 9, 0.1), t, index=0)).first_error.expected


@pytest.mark.parametrize(("state", "either"), [(3 - 2e-7, True), (3, True), (3 - 1e-4, False)])
def test_a_state_on_a_boundary_may_be_in_either_cell_but_only_in_one(state, either):
    lines = one_policy([state] * 9, 0.1)
    lower, upper = ({t: index_if(far, t) for t in (2, 4)} for far in (2.9, 3.1))
    assert (lower[2], upper[2]) == pytest.approx((LOWER, UPPER), abs=1e-3)

    def found(early, late):
        return single(claiming(claiming(lines, 2, index=early), 4, index=late))

    assert found(lower[2], lower[4]) == "truncated"
    assert found(upper[2], upper[4]) == ("truncated" if either else "index")
    assert found(lower[2], upper[4]) == found(upper[2], lower[4]) == "index"
    assert single(claiming(lines, 2, index=(LOWER + UPPER) / 2)) == "index"


@pytest.mark.parametrize(
    ("excess", "allowed"), [(-1e-4, [0.5]), (-1e-7, [1, 0.5]), (1e-7, [1, 0.5]), (1e-4, [1])]
)
def test_a_count_within_rounding_of_n_max_may_split_or_not(excess, allowed):
    lines = one_policy([1] * 5, 0.5 * (1 + excess))  # N_max is about 4
    right = [
        side for side in (1, 0.5) if single(claiming(lines, 4, diameter=side / 4)) != "diameter"
    ]
    assert right == allowed


def test_an_action_on_the_threshold_may_be_either():
    header, activation = sample("mb-transmission")[:2]
    header["grid"] = {"low": [1, -1], "high": [2, 0], "points": [1, 1]}  # 1.5 − |e| / 2 < b
    episode = {"type": "episode", "t": 0, "episode": 1, "policy": 0, "length": 1}

    def found(e, action, **options):
        step = {"type": "step", "t": 0, "state": [e, 0.5], "action": action, "next_state": [0, 0.5]}
        lines = [header, activation | {"policy": 0}, episode, step | {"reward": -e * e - action}]
        return check(lines, **options).first_error

    assert [found(2, a, precision="single").rule for a in (0, 0.5, 1)] == [
        "truncated",
        "action",
        "truncated",
    ]
    assert found(1.999, 1, precision="single").rule == "action"
    assert (found(2, 1).rule, found(2, 1).rounding, found(1.999, 1).rounding) == (
        "action",
        True,
        False,
    )


@pytest.mark.parametrize(("error", "rounding"), [(1e-5, True), (1e-3, False)])
def test_a_near_miss_says_so(error, rounding):
    lines = sample("by-hand")
    lines[3]["diameter"] *= 1 + error
    found = check(lines, precision="single").first_error
    assert (found.rule, found.rounding, "rounding" in found.message) == (
        "diameter",
        rounding,
        rounding,
    )


def test_an_unknown_precision_is_refused():
    with pytest.raises(InvalidInputError, match="precision"):
        check(sample("by-hand"), precision="half")


def test_the_verifier_follows_each_option(tmp_path):
    header = model_based(tmp_path, "riverswim", 150, OPTIONS | {"L_r": 1.5, "c_d": 0.001})
    lines = played(header)
    assert single(lines) is None
    for option in OPTIONS:
        off = {name: x for name, x in header["constants"].items() if name != option}
        without = header | {"constants": {"diameter_form": "tuned"} | off}
        assert single([without, *lines[1:]]), option


def test_the_verifier_follows_the_folded_box(tmp_path):
    header = model_based(tmp_path, "transmission", 100)
    lines = played(header | {"environment": header["environment"] | {"folded": True}})
    assert single(lines) is None
    assert single([header, *lines[1:]])


@pytest.mark.parametrize(
    ("env", "options", "keys"),
    [
        ("transmission", {"constants": "paper"}, set()),
        ("mixture", {"constants": "corrected"}, {"at_most_halve"}),
        (
            "transmission",
            {
                "scales": (
                    ("folded", 1),
                    ("c_d", 0.0013),
                    ("radius_scale", 0.05),
                    ("min_visits", 16),
                )
            },
            {"folded", "radius_scale", "min_visits"},
        ),
    ],
)
def test_our_header_names_only_the_options_that_are_on(tmp_path, env, options, keys):
    record_trace(RunSpec(env=env, algo="pzrl-mb", horizon=60, **options), tmp_path / "run.jsonl")
    header, old = load(tmp_path / "run.jsonl")[0], sample(f"mb-{env}")[0]
    assert {
        k for part in ("constants", "environment") for k in header[part].keys() - old[part]
    } == keys
    assert verify(tmp_path / "run.jsonl").valid


def test_a_wrong_index_shows_our_parts(pzrl, tmp_path):
    """Two visits with c_d Λ = 1/4 give two cells, each of radius 3 (1/8)^(1/3) = 3/2."""
    lines = claiming(one_policy([1] * 3, 0.25 * (1 - 1e-12)), 2, index=7)
    lines[0]["constants"] |= {"radius_scale": 1, "L_r": 2, "L_J": 4}
    (tmp_path / "run.jsonl").write_bytes(encoded(lines))
    parts = pzrl("verify", tmp_path / "run.jsonl", "--json").json["first_error"]["index_parts"]
    cell = {"level": 1, "count": 2, "radius": pytest.approx(1.5), "bonus": 1}
    assert parts == {
        "optimistic_gain": pytest.approx(1 + LOWER / 4 + 3 * UPPER / 4),
        "L_J": 4,
        "diameter": 1 / 8,
        "L_phi": 0,
        "cells": [cell | {"index": [0]}, cell | {"index": [1]}],
    }
    shown = pzrl("verify", tmp_path / "run.jsonl").out
    assert all(word in shown for word in ("optimistic gain 1.6", "Count", "Radius", "Bonus", "1.5"))


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize(
    ("offered", "named"),
    [
        ({"cells": [{"level": 0, "index": [0]}]}, "cell [0] of level 0"),
        ({"cells": [{"level": 1, "index": [1], "count": 0, "radius": 9}]}, "the count of cell [1]"),
        ({"cells": [{"level": 1, "index": [1], "count": 2, "radius": "inf"}]}, "the radius of"),
        (
            {"cells": [{"level": 1, "index": [0], "bonus": 0.1}], "optimistic_gain": 0},
            "the bonus of",
        ),
        ({"L_phi": 1}, "L_phi"),
        ({"optimistic_gain": 0.5}, "the optimistic gain"),
    ],
)
def test_the_first_wrong_part_is_named(offered, named, precision):
    lines = claiming(one_policy([1] * 3, 0.2), 2, index_parts=offered)
    alone = check(lines, precision=precision).first_error
    with_index = check(claiming(lines, 2, index=7), precision=precision).first_error
    assert (alone.rule, with_index.rule) == ("index-parts", "index")
    assert alone.message.startswith(named)
    assert f"First, {named}" in with_index.message


def test_right_parts_do_not_excuse_a_wrong_index():
    offered = {"cells": [{"level": 1, "index": [0], "count": 2, "bonus": 0}], "L_phi": 0}
    lines = claiming(one_policy([1] * 3, 0.2), 2, index_parts=offered)
    assert check(lines).truncated
    assert "agrees with ours" in check(claiming(lines, 2, index=7)).first_error.message
