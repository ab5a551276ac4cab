"""Why the bounds of Appendix A fail."""

from theory_checks.checker.cause import Cause, Weight

CAUSES = (
    Cause(
        id="unclipped-bonus",
        weight=Weight.CONSTANT,
        title="The optimistic reward is taken to be at most 1, but its bonus is not clipped",
        remedy="Clip the optimistic reward of PZRL-MB at 1.",
        says=r"PZRL-MB runs value iteration on the reward plus a bonus for the size of the state's "
        r"cell $\zeta$: $\tilde r=r+(1+L_\phi)L_r\,\mathrm{diam}(\zeta)$, where $L_r$ and $L_\phi$ "
        r"are the Lipschitz constants of the reward and the policy. Appendix A.4 declares that "
        r"$\tilde r$ lies in $[0,1]$. Lemma A.7 then bounds the span of every iterate by a "
        r"constant $C_V$, whenever the confidence sets hold the true kernel.",
        fails=r"Nothing keeps the bonus below $1$. The first iterate is $\tilde r$ itself, so once "
        r"two cells differ in size its span is a multiple of $L_r$. The constant $C_V$ grows more "
        r"slowly with $L_r$.",
        counterexample=r"States and actions lie in $[0,1]$, and every next state is uniform. The "
        r"reward is $a^{400}$, so $L_r=400$, and the one policy plays $a=0$. The assumptions hold "
        r"with $L_p=L_\phi=C_p=0$, $\kappa'=1$, $C=2$ and $\alpha=1/4$, which gives $C_V=92$. Take "
        r"$c_d=1$, $T=10^4$ and $\delta=0.1$."
        "\n\n"
        r"On every run, one half of $[0,1]$ splits before the other, and before time $T$. The "
        r"cells then have diameters $1/2$, $1/4$ and $1/4$. Whatever the estimates are, the first "
        r"iterate is $(200,100,100)$. Its span is $100$. The confidence sets hold the true "
        r"kernel on nearly all of these runs.",
        repair=r"Use $\min(\tilde r,1)$. The index stays optimistic, because no reward is above "
        r"$1$, and Lemmas A.7 and A.8 hold with the constants of the published version. Or leave "
        r"the algorithm alone, and multiply $C_V$ by $(2+(1+L_\phi)L_r)/4$.",
        touches=r"Lemma A.8 fails too, for a still steeper reward. Without clipping, its constant "
        r"$C_{ub}$ grows, and so does $c_z$, the scale in the zooming dimension. The exponent of "
        r"$T$ in Theorem 4.5 keeps its form.",
    ),
    Cause(
        id="missing-C_p",
        weight=Weight.PUBLISHED,
        title="The bound on the confidence radius omits the term in C_p",
        remedy="Add C_p to C_η, as the published version does.",
        says=r"A cell $\zeta$ with $N$ visits has the confidence radius"
        "\n\n"
        r"$$\eta=3\left(\frac{c_d\log(T/\delta)}{N}\right)^{1/(d_S+2)}"
        r"+(3(1+L_\phi)L_p+C_p)\,\mathrm{diam}(\zeta),$$"
        "\n\n"
        r"where $C_p$ bounds the slope of the transition density. Section 3.2 of the extended "
        r"version says that $\eta\leq C_\eta\,\mathrm{diam}(\zeta)$ in every active cell, with "
        r"$C_\eta=3(1+(1+L_\phi)L_p)$.",
        fails=r"When a cell becomes active, the first term of $\eta$ is $3\,\mathrm{diam}(\zeta)$, "
        r"up to the rounding of $N$. That uses up the $3$ in $C_\eta$, and nothing is left for "
        r"$C_p$.",
        counterexample=r"Take $d_S=1$, $L_\phi=0$, $L_p=1/4$, $C_p=1$, $c_d=1$, $T=1000$ and "
        r"$\delta=0.1$. A cell of diameter $1/4$ becomes active at $N=590$. Its radius is then "
        r"$1.187$, and $C_\eta/4$ is $0.9375$.",
        repair=r"Take $C_\eta=3(1+(1+L_\phi)L_p)+C_p$, as the published version does.",
        touches=r"The constants $C_V$, $C_{ub}$ and $c_{\mathrm{diam}}$ are built on $C_\eta$. "
        r"Without $C_p$, Corollaries A.10 and A.11 are false: on a density with a fine ripple, one "
        r"small cell has a radius above $2$, and an optimistic kernel stays in it for ever. So is "
        r"the claim that the approximate diameter is a lower bound. With $C_p$ all three hold, and "
        r"the exponent of $T$ keeps its form.",
    ),
)
