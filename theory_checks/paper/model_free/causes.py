"""The root causes of the errata about PZRL-MF."""

from theory_checks.checker.cause import Cause, Weight

CAUSES = (
    Cause(
        id="narrow-good-event",
        weight=Weight.GAP,
        title="The good event of PZRL-MF omits near-optimal policies",
        remedy="Ask it of every played policy; the constant c_d can stay",
        says=(
            r"The proof of Lemma E.3 takes every active policy's mean reward to be within its "
            r"diameter of its gain $J$, on the good event $\mathcal{G}^{(MF)}$ of Appendix E. From "
            r"that it derives that an index is at least the gain, and that a policy with a gap in "
            r"$(\gamma, 2\gamma]$ is played at most $2^{c_k} / \gamma^2$ times, with the $c_k$ of "
            r"Lemma G.2."
        ),
        fails=(
            "The good event says this only of clearly suboptimal policies. It allows the best "
            "policy any run of bad luck. Its index then falls below its gain, and a worse policy "
            "is played in its place."
        ),
        counterexample=(
            r"A fair coin draws each next state, 0 or 1. There are two actions, and the two "
            r"policies that always play one of them. The first earns the state, so its gain is "
            r"$1/2$. The second earns $1/5$, so its gap is $3/10$ and $\gamma = 1/4$. The states "
            r"are 1 apart, and so are the actions. Take $C = 1$, $\alpha = 1/100$, $L_J = 1$, "
            r"$\delta = 1/2$, $T = 16384$ and the least $c_d$ allowed, for which $c_d "
            r"\log(T/\delta) \approx 18.43$, taking $d_z = 0$ and $c_z = 2(2 + L_J)$, as a finite "
            r"space has no $C_{ub}$."
            "\n\n"
            r"The second policy's reward never varies, so the good event holds on every path. "
            r"Follow the path that stays in state 0. After 1,024 plays the first policy has earned "
            r"nothing, and its index is $0.29$, below its gain. It is not played again. The second "
            r"policy is played 15,360 times, where Lemma E.3 allows 10,830."
        ),
        repair=(
            r"Ask the same inequality of every policy that is played. At most $T$ policies are "
            r"played, each at most $T$ times. By Hoeffding's inequality each such case fails with "
            r"probability at most $2 \exp(-2 c_d \log(T/\delta))$. So the wider event has "
            r"probability at least $1 - \delta/2$ once"
            "\n\n"
            r"$$c_d \log(T/\delta) \geq \log(8T/\delta).$$"
            "\n\n"
            r"The paper's $c_d$ meets this condition, in which the zooming dimension does not "
            r"appear."
        ),
        touches=(
            "Both index inequalities in the proof of Lemma E.3, the second part of that lemma, "
            "and the sum over levels in the proof of Theorem 4.2. On the wider event they hold as "
            "printed. Theorem 4.2 keeps its rate and its probability, and the algorithm is "
            "unchanged."
        ),
    ),
    Cause(
        id="overshoot",
        weight=Weight.GAP,
        title="An episode overshoots the radius at which play should stop",
        remedy="Halve the floor on the radius, and the cover sets",
        says=(
            r"The proof of Lemma E.3 says that a policy with the gap $\Delta$ is not chosen once "
            r"its radius is below $\Delta / (2 + L_J)$, and so that its radius never drops below "
            r"that floor. Its ball then always holds its set of the cover, and no second policy of "
            r"that set is activated. Lemma F.1 argues alike for PZRL-MB."
        ),
        fails=(
            "Indices are compared only when an episode starts. A policy that is chosen just above "
            "the floor then doubles its plays, and ends the episode below it."
        ),
        counterexample=(
            r"A fair coin draws each of two states, which no reward depends on. Two constant "
            r"policies lie $1/8$ apart; one earns 0 and the other 1. So $\Delta = 1$, $L_J = 8$, "
            r"and the floor is $1/10$. Take $C = 1$, $\alpha = 1/100$, $\delta = 1/2$, $T = 2048$ "
            r"and the least $c_d$ allowed, for which $c_d \log(T/\delta) \approx 16.51$, taking "
            r"$d_z = 0$ and $c_z = 2(2 + L_J)$, as a finite space has no $C_{ub}$."
            "\n\n"
            r"Let the worse policy be activated first. After 1,024 plays in 11 episodes its radius "
            r"is $0.140$, so its ball still holds the other policy, and it is chosen again. At its "
            r"2,047th play the radius is $0.097$, below the floor. This happens on every path."
        ),
        repair=(
            r"Doubling the plays at most halves the radius of PZRL-MF, so the floor "
            r"$\Delta / (2 (2 + L_J))$ holds. For the gaps in $(\gamma, 2\gamma]$, take cover sets "
            r"whose diameter, and not whose radius, is $\gamma / (2 (2 + L_J))$. Those are the "
            r"sets that the zooming dimension counts."
        ),
        touches=(
            "The floor, the first part of Lemma E.3, and Lemma F.1. The count of active policies "
            "stands, and with it the rate of Theorem 4.2. For PZRL-MB the same repair needs an "
            "episode to at most halve a diameter; see the correction of Lemma F.1."
        ),
    ),
    Cause(
        id="geometric-sum",
        weight=Weight.CONSTANT,
        title="A sum over levels is not geometric when d_z is near 0",
        remedy="Keep the sum; at d_z = 0 it costs one more logarithm",
        says=(
            r"Lemma G.2 bounds the number $K$ of episodes of PZRL-MF. Level $i$ holds the gaps in "
            r"$(2^{-i}, 2^{1-i}]$, and there are $I = \lceil \log_2 T / (d_z + 2) \rceil$ levels. "
            r"For the zooming dimension $d_z = 0$ the lemma is"
            "\n\n"
            r"$$K \leq (2 (c_{z_1} + c_{z_2}) + 2^{-c_k}) (2I + \lceil c_k \rceil) + 2^{-c_k},$$"
            "\n\n"
            r"which grows as $\log T$."
        ),
        fails=(
            r"The proof bounds the sum of $2^{i d_z}$ over the levels by twice its last term, "
            r"which needs $d_z \geq 1$. At $d_z = 0$ every level counts alike. One policy in each "
            r"level, with about $2i$ episodes, makes $K$ grow as $\log^2 T$."
        ),
        counterexample=(
            r"States are uniform on $[0, 1]$, and the reward is $1 - 8 |a|$ for the action $a$. "
            r"The class has the constant policies $a = 0$ and $a = (-1/2)^j / 8$ for $j$ from 0 to "
            r"39. Take $C = 2$, $\alpha = 1/100$, $L_J = 8$, $\delta = 1/2$, $T = 2^{96}$ and the "
            r"least $c_d$ allowed. With $\kappa' = 1$ and $L_p = L_\phi = C_p = 0$ in the $C_{ub}$ "
            r"of Lemma A.8, $c_z = 2627/11$. Then $d_z = 0$, $c_{z_1} = 1$, $c_{z_2} = 7$, $I = "
            r"48$ and $\lceil c_k \rceil = 18$, so the lemma allows 1,824 episodes."
            "\n\n"
            r"Activate $a = 1/8$ first, and then always the uncovered policy farthest from the one "
            r"in play. Policies $0$ to $37$ get about $17 + 2j$ episodes each and $a = 0$ gets 97, "
            r"which is 2,147 in all, on every path."
        ),
        repair=(
            r"Keep the sum. Each active policy has at most $1 + \lceil \log_2 T \rceil$ episodes, "
            r"and the number of active policies is at most"
            "\n\n"
            r"$$c_{z_1} \sum_{i \leq I} 2^{i d_z} + c_{z_2} 2^{I d_z} "
            r"+ 2^{-c_k} T^{d_z / (d_z + 2)}.$$"
        ),
        touches=(
            "Lemma G.2, and the count of cover sets that opens Appendix E, which takes the same "
            "sum. In the regret only a term of lower order changes, so Theorem 4.2 keeps its rate."
        ),
    ),
)
