"""`verify --dynamics`, on samplers that are right in other ways than ours, and on wrong ones."""

import functools
import math

import numpy as np
import pytest
from scipy.stats import binom, norm
from traces.editing import SAMPLES, check, encoded, first, load, sample

from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from theory_checks.conformance import record_trace
from theory_checks.conformance.traces.dynamics import LEEWAY, DynamicsTest, log_evidence
from theory_checks.conformance.traces.laws import MixtureLaw, RiverSwimLaw, TransmissionLaw
from theory_checks.conformance.traces.violations import BrokenRuleError
from theory_checks.runs.spec import RunSpec

STEPS = 4000
PLANE = MixtureMDP(
    np.array([[[0.7, 0], [0, 0.3]], [[0, 0.5], [0.4, 0.1]]]),
    np.array([[[[1, 0], [0.5, 0.5]]] * 2, [[[0.5, 0.5], [0, 1]]] * 2]),
    np.zeros((1, 1, 1)),
)


def river(s, a, draws, scale=1.0, stay=0.2, bank=lambda x: min(max(x, 0.0), 6.0), mean=0.5):
    """It tries right before left, and subtracts its noise."""
    u, z = draws
    stroke = mean - scale * z * math.sqrt(0.5) / 4
    direction = 1 if u < (1 - stay) * (1 + a) / 2 else -1 if u < 1 - stay else 0
    return (bank(s[0] + direction * stroke),)


def link(s, a, draws, beta=0.9, scale=1.0, p01=0.4, p11=0.5, success=None, kept=0.0):
    (e, b), (u, z) = s, draws
    if not a:
        return (beta * e + scale * z, p01 + b * (p11 - p01))
    if u > 1 - (b if success is None else success):
        return (kept * e + scale * z, p11)
    return (beta * e + scale * z, p01)


def line(s, a, draws, tilt=1.0):
    """The example mixture has the density 1 + c (2x − 1), which is inverted whole."""
    c = tilt * (s[0] + a - 1) / 2
    return (2 * draws[0] / (1 - c + math.sqrt((1 - c) ** 2 + 4 * c * draws[0])),)


def plane(s, a, draws, tied=False):
    rng = np.random.default_rng(int(draws[0] * 2**53))
    g = (s[0] + a) / 2
    term = rng.choice(4, p=((1 - g) * PLANE.densities[0] + g * PLANE.densities[1]).ravel())
    u = rng.random(2)
    pairs = zip(divmod(term, 2), (u[0], u[0] if tied else u[1]), strict=True)
    return tuple(math.sqrt(x) if high else 1 - math.sqrt(x) for high, x in pairs)


LAWS = {
    river: (RiverSwimLaw(RiverSwim()), [-0.7, 0.0, 0.6]),
    link: (TransmissionLaw(Transmission(), 1e-5), [0.0, 1.0]),
    line: (MixtureLaw(MixtureMDP.example()), [0.0, 0.5, 1.0]),
    plane: (MixtureLaw(PLANE), [0.0, 1.0]),
}


def judged(sampler, seed=0, reuse=lambda u, z: (u, z), law=None, steps=STEPS, **options):
    """The status, or the message. The action changes now and then, as between episodes."""
    rng, law = np.random.default_rng(seed), law or LAWS[sampler][0]
    actions = rng.choice(LAWS[sampler][1], steps).repeat(20).tolist()
    u, z = reuse(rng.random(steps), rng.standard_normal(steps))
    test, state = DynamicsTest(law, 1e-5), law.start
    try:
        for t, draws in enumerate(zip(u.tolist(), z.tolist(), strict=True)):
            before, state = state, sampler(state, actions[t], draws, **options)
            test.step(t, before, actions[t], state)
        return test.conclude().status
    except BrokenRuleError as error:
        return error.message


@pytest.mark.parametrize("sampler", LAWS)
def test_any_sampler_of_the_right_law_passes(sampler):
    assert judged(sampler, steps=1500 if sampler is plane else 10_000) == "consistent"


def test_a_channel_whose_belief_shows_nothing():
    options = {"law": TransmissionLaw(Transmission(p01=0.5), 1e-5), "p01": 0.5}
    assert judged(link, **options) == "consistent"
    assert "noise in the" in judged(link, success=0.0, **options)


def twice(draws):
    return draws[::2].repeat(2)


FAULTS = {
    "variance taken for deviation": (river, {"scale": math.sqrt(0.5)}, "outer"),
    "noise a quarter too large": (river, {"scale": 1.25}, "outer"),
    "stroke too long": (river, {"mean": 0.55}, "noise in the"),
    "stays too often": (river, {"stay": 0.3}, "stays put"),
    "stays too seldom": (river, {"stay": 0.12}, "stays put"),
    "reflecting banks": (river, {"bank": lambda x: 6 - abs(6 - abs(x))}, "the bank"),
    "one reflecting bank": (river, {"bank": lambda x: min(abs(x), 6.0)}, "the bank at 0"),
    "normal used twice": (river, {"reuse": lambda u, z: (u, twice(z))}, "noise"),
    "uniform used twice": (river, {"reuse": lambda u, z: (twice(u), z)}, "one step after"),
    "one draw for both": (river, {"reuse": lambda u, z: (u, norm.ppf(u))}, "noise in the"),
    "seeded anew": (river, {"reuse": lambda u, z: (u, np.resize(z[:500], STEPS))}, "repeats"),
    "uniform noise": (link, {"reuse": lambda u, z: (u, 12**0.5 * (norm.cdf(z) - 0.5))}, "outer"),
    "half the noise": (link, {"scale": 0.5}, "outer"),
    "wrong decay": (link, {"beta": 0.7}, "noise in the"),
    "error kept on success": (link, {"kept": 0.9}, "success"),
    "channel too good": (link, {"success": 0.6}, "transmits"),
    "wrong belief": (link, {"p11": 0.51}, "cannot lead"),
    "mirrored noise": (link, {"reuse": lambda u, z: (u, np.kron(z[::2], [1, -1]))}, "after"),
    "wrong tilt": (line, {"tilt": -1.0}, "noise in the"),
    "quantile used twice": (line, {"reuse": lambda u, z: (twice(u), z)}, "after"),
    "one draw for both coordinates": (plane, {"tied": True, "steps": 1500}, "quartile"),
}  # fmt: skip


@pytest.mark.parametrize(("sampler", "options", "words"), FAULTS.values(), ids=FAULTS)
def test_a_wrong_sampler_is_found(sampler, options, words):
    assert words in judged(sampler, **options)


@pytest.mark.parametrize("chance", [0.0, 0.01, 0.2, 0.97])
@pytest.mark.parametrize("steps", [10, 4000])
def test_the_evidence_has_an_expectation_of_at_most_one(chance, steps):
    """That is all which Markov's inequality needs. The sum runs over every count."""
    seen = np.arange(steps + 1.0)
    evidence = log_evidence(np.full(steps + 1, steps), seen, np.full(steps + 1, steps * chance))
    for true in (max(0, chance - LEEWAY), chance, chance + LEEWAY):
        assert np.exp(binom.logpmf(seen, steps, true) + evidence).sum() <= 1 + 1e-9


@pytest.mark.parametrize("sampler", LAWS)
def test_chances_sum_to_one_and_quantiles_run_from_zero_to_one(sampler):
    law, actions = LAWS[sampler]
    states = np.array(law.box.grid([5] * law.box.dimension))
    outcomes = functools.partial(law.outcomes, states, np.full(len(states), actions[-1]))
    assert outcomes(states).chances.sum(axis=1) == pytest.approx(1)
    assert outcomes(states).chances.min() >= 0
    assert np.abs(outcomes(states[::-1]).quantile - 0.5).max() <= 0.5 + 1e-12


def test_what_the_command_says(pzrl):
    trace = SAMPLES / "mf-riverswim.jsonl"
    assert "dynamics were not checked" in pzrl("verify", trace).out
    outcome = pzrl("verify", trace, "--dynamics")
    assert (outcome.status, "too little to judge" in outcome.out) == (0, True)
    assert pzrl("verify", trace, "--dynamics", "--strict").status == 1
    strict = pzrl("verify", trace, "--dynamics", "--strict", "--json")
    assert (strict.status, strict.json["valid"]) == (1, True)
    outcome = pzrl("verify", trace, "--strict")
    assert (outcome.status, "add --dynamics" in outcome.err) == (2, True)
    outcome = pzrl("verify", SAMPLES / "by-hand.jsonl", "--dynamics")
    assert (outcome.status, "no kernel" in outcome.err) == (2, True)


def test_the_start_counts_only_with_dynamics(pzrl, tmp_path):
    lines = sample("mb-transmission")
    first(lines, "step")["state"][1] = 0.4
    assert check(lines).valid
    (tmp_path / "run.jsonl").write_bytes(encoded(lines))
    outcome = pzrl("verify", tmp_path / "run.jsonl", "--dynamics", "--json")
    assert (outcome.status, outcome.json["first_error"]["rule"]) == (1, "start")
    assert outcome.json["dynamics"]["status"] == "wrong"


def test_a_run_on_a_wrong_river_is_valid_but_for_its_dynamics(tmp_path):
    scales = (("factor", 0.5), ("L_J", 30))
    record_trace(
        RunSpec(env="riverswim", algo="pzrl-mf", horizon=STEPS, scales=scales), tmp_path / "t"
    )
    lines = load(tmp_path / "t")
    assert check(lines, dynamics=True).dynamics.status == "consistent"
    lines[0]["environment"]["variance"] = 1
    assert check(lines).valid
    assert check(lines, dynamics=True).first_error.rule == "dynamics"
