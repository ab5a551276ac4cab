"""Why Lemma B.4 fails."""

from theory_checks.checker.cause import Cause, Weight

CAUSES = (
    Cause(
        id="span-factor",
        weight=Weight.CONSTANT,
        title="The bound on the span of the relative value function lacks a factor 2",
        remedy="Double the bound of Lemma B.4.",
        says=r"Lemma B.4 bounds the span (the largest value less the least) of a policy's "
        r"relative value function $h$. With $C$ and $\alpha$ from Assumption 2.2 and the reward "
        r"$r$, the bound is"
        "\n\n"
        r"$$\mathrm{sp}(h)\leq\frac{C\,\mathrm{sp}(r)}{2(1-\alpha)}.$$",
        fails=r"The function $h$ is a sum with one term for each time $t$. Lemma I.6 shows that "
        r"term $t$ is at most $C\alpha^t\,\mathrm{sp}(r)/2$ in absolute value, and the proof "
        r"takes that for a bound on its span. But the term is positive in some states and "
        r"negative in others, so its span can be twice as large.",
        counterexample=r"Take two states, with rewards $0$ and $1$, and one action. The chain "
        r"stays where it is with probability $3/4$. After $t$ steps its law is at distance "
        r"$2^{-t}$ from the stationary law $(1/2,1/2)$, so Assumption 2.2 holds with $C=1$ and "
        r"$\alpha=1/2$. The gain is $1/2$, and $h=(-1,1)$ solves Poisson's equation. Its span is "
        r"$2$, and the bound is $1$.",
        repair=r"Strike out the $2$: $\mathrm{sp}(h)\leq C\,\mathrm{sp}(r)/(1-\alpha)$. The "
        r"counterexample attains this bound.",
        touches=(
            "The proofs of Lemma D.1 and Proposition G.1 use the span to bound martingale "
            "increments and the cost of a change of policy. Both statements still hold as "
            "printed, by a sharper argument. No regret rate changes."
        ),
    ),
)
