"""The rules of Algorithm 1, stated for one line of a trace at a time.

They use the reference's diameters, indices and metrics, but none of its agent, covering oracle,
episode length or choice of policy. So they are a check of those too.
"""

import math
from dataclasses import dataclass

import numpy as np

from theory_checks.conformance.traces.accounts import Account, Standing
from theory_checks.conformance.traces.balls import Balls, Neighbour
from theory_checks.conformance.traces.index_parts import first_difference
from theory_checks.conformance.traces.ranges import Range
from theory_checks.conformance.traces.setting import Setting
from theory_checks.conformance.traces.violations import BrokenRuleError, Rule
from theory_checks.conformance.traces.world import AnyPolicy
from theory_checks.formats.traces.lines import Activate, End, Episode, Line, Step
from theory_checks.formats.traces.values import State


@dataclass
class _Member:
    """An active policy, with N_t(φ) and K_t(φ)."""

    position: int
    policy: AnyPolicy
    account: Account
    standing: Standing
    plays: int = 0
    episodes: int = 0


class Referee:
    """Follows a run, and raises `BrokenRuleError` at the first line that is not allowed.

    Before step t come its activations, then the episode that starts with it, if any.
    """

    def __init__(self, setting: Setting) -> None:
        self.t = 0
        self.episodes = 0
        self.active: dict[int, _Member] = {}
        self._setting = setting
        self._slack = setting.slack
        self._blur = setting.world.blur
        self._balls = Balls(setting.space, setting.world.blur, setting.slack)
        self._least_indices = np.full(len(setting.space), -np.inf)
        self._playing: _Member | None = None
        self._has_new_data = False
        self._episode = range(0)  # the steps of the latest episode
        self._state: State | None = None

    def check(self, line: Line) -> None:
        if line.t != self.t:
            raise BrokenRuleError("time", "t must count the steps so far", self.t, line.t)
        horizon = self._setting.horizon
        if type(line) is End:
            if self.t < horizon:
                raise BrokenRuleError("end", "the run must last T steps", horizon, self.t)
        elif self.t == horizon:
            raise BrokenRuleError("end", f"the run must end at T = {horizon}", "end", line.type)
        elif type(line) is Step:
            self._step(line)
        elif type(line) is Episode:
            self._start_episode(line)
        elif type(line) is Activate:
            self._activate(line)

    def _activate(self, line: Activate) -> None:
        if self.t in self._episode and not self._updates_within_episode():
            message = "the active set may not change at this point of an episode"
            raise BrokenRuleError("update", message, "step", "activate")
        policy = self._policy(line)
        self._reassess()
        if ball := self._balls.surely_holding(line.policy):
            message = (
                f"policy {line.policy} is already covered: its distance from policy "
                f"{ball.centre} must exceed that policy's radius"
            )
            raise self._at_the_edge("activation", message, ball)
        account = self._setting.new_account(policy)
        self.active[line.policy] = _Member(line.policy, policy, account, account.assess(0, 0))
        self._publish(self.active[line.policy])

    def _policy(self, line: Activate) -> AnyPolicy:
        policies = self._setting.space.policies
        if line.policy >= len(policies):
            expected = f"0 to {len(policies) - 1}"
            raise BrokenRuleError("policy", "the class has no such policy", expected, line.policy)
        w, given = policies[line.policy].parameters, line.parameters
        ranges = list(map(self._slack.of_number, w, self._blur.parameters or [0.0] * len(w)))
        if given and not (len(given) == len(w) and all(map(Range.holds, ranges, given))):
            rounding = len(given) == len(w) and all(map(Range.nearly_holds, ranges, given))
            message = f"policy {line.policy} has other parameters"
            raise BrokenRuleError("policy", message, w, given, rounding)
        return policies[line.policy]

    def _start_episode(self, line: Episode) -> None:
        if self.t in self._episode:
            raise self._wrong_length("cut short", self.t - self._episode.start)
        if line.episode != self.episodes + 1:
            raise BrokenRuleError("time", "episodes count from 1", self.episodes + 1, line.episode)
        if (chosen := self.active.get(line.policy)) is None:
            message = "an episode must play an active policy"
            raise BrokenRuleError("choice", message, "an active policy", line.policy)
        self._reassess()
        self._check_standing(chosen, line)
        self._check_covering()
        self._check_choice(chosen)
        if line.length != (length := max(1, chosen.plays)):
            message = f"an episode lasts max(1, N) steps, and {_described(chosen)}"
            raise BrokenRuleError("episode-length", message, length, line.length)
        chosen.episodes += 1
        self.episodes += 1
        self._playing, self._episode = chosen, range(self.t, self.t + length)

    def _check_standing(self, chosen: _Member, line: Episode) -> None:
        index = None if line.index is None else float(line.index)
        if narrowed := chosen.account.narrowed(line.diameter, index):
            chosen.standing = narrowed
            self._publish(chosen)
        claims: list[tuple[Rule, Range, float | str | None]] = [
            ("diameter", chosen.standing.diameter, line.diameter),
            ("index", chosen.standing.index, line.index),
        ]
        error = None
        for rule, ours, theirs in claims:
            if theirs is not None and not ours.holds(float(theirs)):
                message = f"the {rule} is wrong, given that {_described(chosen)}"
                rounding = ours.nearly_holds(float(theirs))
                error = error or BrokenRuleError(rule, message, ours.value, theirs, rounding)
        if error or (line.index_parts and not chosen.account.in_doubt):
            error = self._with_parts(chosen, line, error)
        if error:
            raise error

    def _with_parts(
        self, chosen: _Member, line: Episode, error: BrokenRuleError | None
    ) -> BrokenRuleError | None:
        """For PZRL-MB: adds our parts of the index, and the first of the port's that is wrong."""
        if not (ours := chosen.account.parts()):
            return error
        if offered := line.index_parts:
            found = first_difference(offered, ours, chosen.standing.index, self._slack)
            if error and found:
                error.message += f". First, {found.part} is {found.theirs}; ours is {found.ours}"
            elif error:
                error.message += ". Each part that the trace offers agrees with ours"
            elif found:
                message = f"{found.part} is wrong, given that {_described(chosen)}"
                error = BrokenRuleError("index-parts", message, found.ours, found.theirs)
        if error:
            error.index_parts = ours[0]
        return error

    def _check_covering(self) -> None:
        if missed := self._balls.surely_missed():
            policy, ball = missed
            message = (
                f"policy {policy} is left uncovered: its distance from policy {ball.centre}, "
                "whose ball comes nearest, exceeds that policy's radius"
            )
            raise self._at_the_edge("covering", message, ball)

    def _check_choice(self, chosen: _Member) -> None:
        index, best = chosen.standing.index, int(self._least_indices.argmax())
        if index.high < (largest := self.active[best].standing.index).low:
            message = f"policy {chosen.position} was chosen, but policy {best} has a larger index"
            rounding = largest.nearly_holds(index.high + index.near)
            raise BrokenRuleError("choice", message, largest.value, index.value, rounding)

    def _step(self, line: Step) -> None:
        if (playing := self._playing) is None:
            raise BrokenRuleError("episode-length", "no episode has started", "episode", "step")
        if self.t not in self._episode:
            raise self._wrong_length("overrun", len(self._episode) + 1)
        if self._updates_within_episode():
            self._reassess()
            self._check_covering()
        self._check_states(line)
        action = playing.policy.act(line.state)
        if action != line.action:
            action = self._other_action(playing, action, line)
        if (reward := self._setting.world.reward(line.state, action)) != line.reward:
            allowed = self._slack.of_number(reward, self._blur.of_reward(line.state))
            _require("reward", "the reward must be r(s_t, a_t)", allowed, line.reward)
        if self._setting.dynamics:
            self._setting.dynamics.step(self.t, line.state, action, line.next_state)
        playing.account.record(line.state, line.reward, line.next_state)
        playing.plays += 1
        self._has_new_data = True
        self._state = line.next_state
        self.t += 1

    def _other_action(self, playing: _Member, ours: float, line: Step) -> float:
        """The action whose reward the port must have, if its own is allowed."""
        message = f"policy {playing.position} takes another action in this state"
        undecided, w = self._blur.undecided, playing.policy.parameters
        if undecided and line.action == 1 - ours and undecided(w, np.array(line.state)):
            if self._slack.single:
                return line.action
            raise BrokenRuleError("action", message, ours, line.action, rounding=True)
        allowed = self._slack.of_number(ours, self._blur.action(line.state))
        _require("action", message, allowed, line.action)
        return ours

    def _check_states(self, line: Step) -> None:
        if self.t and line.state != self._state:
            message = "a step must start at the last step's next_state"
            raise BrokenRuleError("state", message, self._state, line.state)
        space = self._setting.world.states
        for state in (line.next_state,) if self.t else (line.state, line.next_state):
            if not space.holds(state):
                message = "a state must lie in the state space"
                raise BrokenRuleError("state", message, space.description, state)

    def _updates_within_episode(self) -> bool:
        return self._setting.every_step and self.t > self._episode.start

    def _reassess(self) -> None:
        """Only the policy just played can have a new diameter or index."""
        if self._has_new_data and (playing := self._playing):
            playing.standing = playing.account.assess(playing.plays, playing.episodes)
            self._publish(playing)
            self._has_new_data = False

    def _publish(self, member: _Member) -> None:
        self._balls.set(member.position, member.standing.diameter)
        self._least_indices[member.position] = member.standing.index.low

    def _at_the_edge(self, rule: Rule, message: str, ball: Neighbour) -> BrokenRuleError:
        radius = ball.radius.value
        near = ball.radius.near + self._slack.of_number(1 + ball.distance).near
        rounding = math.isclose(radius, ball.distance, abs_tol=near)
        return BrokenRuleError(rule, message, radius, ball.distance, rounding)

    def _wrong_length(self, how: str, steps: int) -> BrokenRuleError:
        message = f"episode {self.episodes} is {how}"
        return BrokenRuleError("episode-length", message, len(self._episode), steps)


def _require(rule: Rule, message: str, ours: Range, theirs: float) -> None:
    if not ours.holds(theirs):
        raise BrokenRuleError(rule, message, ours.value, theirs, ours.nearly_holds(theirs))


def _described(member: _Member) -> str:
    return f"policy {member.position} has N = {member.plays} and K = {member.episodes}"
