"""Why the bounds of Appendix A fail."""

from theory_checks.checker.cause import Cause, Weight

CAUSES = (
    Cause(
        id="cut-cells",
        weight=Weight.GAP,
        title="A cell is taken to have the volume of its cube, though the state space may cut it",
        remedy="Assume that the states fill a box, and rescale it",
        says=r"PZRL-MB needs only a bounded state space, and a cell is a dyadic cube cut down to "
        r"it. The proof of Lemma A.7 gives each cell a stationary mass of $\kappa'$ times the "
        r"cube's volume, and so bounds the span of the iterates by a constant $C_V$.",
        fails=r"A cut cell can have almost no volume. It is then never visited and stays large, "
        r"and an optimistic kernel can stay in it and collect its bonus.",
        counterexample=r"Join the strip $[1/2,1]\times[0,10^{-40}]$ to $[0,1/2)\times[0,1]$. Next "
        r"states are uniform and the policy earns $0$. Take $L_r=\kappa'=c_d=1$, $L_p=1/2$, "
        r"$L_\phi=C_p=0$, $C=2$, $\alpha=1/4$, $\delta=0.1$ and $T=2^{100}$. On nearly every run "
        r"the strip keeps level 1 and a radius above $2$, while the rest reaches level 15. The "
        r"span then grows past $7281$, against $C_V=3929$. The limit of either iteration is $1/2$, "
        r"against a bound of $0.27$.",
        repair="Let the states fill the unit cube. Any box does, once it is rescaled.",
        touches="Lemmas A.7 and A.8, Corollaries A.10 and A.11, and the sandwich, in both versions "
        "of the paper. A box escapes if it is rescaled, as our code does, and the constants are "
        "taken on the unit cube. Whether Theorem 4.5 holds on other sets is open.",
    ),
    Cause(
        id="binning",
        weight=Weight.CONSTANT,
        title="From 25 dimensions on, the radius does not cover the error of binning",
        remedy="Multiply C_p by √(d_S / 12) if d_S is above 12",
        says=r"Lemma D.2 says that, for some $c_d$, the confidence sets hold the true kernel with "
        r"probability $1-\delta/3$. For the error of binning, a cell of side $h$ gets the radius "
        r"$C_p h$, where $C_p$ bounds each partial derivative of the density.",
        fails=r"The slopes along the $d_S$ axes add up, to an error of order $\sqrt{d_S}\,C_p h$.",
        counterexample=r"On $[0,1]^{32}$ let each next state have the density $1+32\sum_i w(s_i)$, "
        r"where $w$ is a slightly rounded triangle wave of slope $\pm 1$ and period $2h$, and "
        r"$h=2^{-10}$. Then $C_p=32$ and $L_p=0$. Within $2^{695}c_d\log(T/\delta)$ steps some "
        r"cell of side $h$ splits. Its siblings have a radius of at most $35h$, and every estimate "
        r"at their level is $35.8h$ or more from the truth. So the event fails on every longer "
        r"run, whatever $c_d$ is. With $C_p=1024$ and $h=2^{-14}$, 25 dimensions are enough.",
        repair=r"Use $\max(1,\sqrt{d_S/12})\,C_p$, and $c_d\geq 1/2$. We read diameters in the "
        r"sup norm, since the first cell has diameter 1. A Euclidean diameter gives the "
        r"radius $\sqrt{d_S}\,C_p h$, and so escapes this counterexample.",
        touches=r"Nothing in up to 12 dimensions. In more, $C_{ub}$ and $c_z$ grow, which can "
        r"raise $d_z$; whether Theorem 4.5 holds there with the least $C_p$ is open.",
    ),
    Cause(
        id="unclipped-bonus",
        weight=Weight.CONSTANT,
        title="The optimistic reward is taken to be at most 1, but its bonus is not clipped",
        remedy="Use Lemmas A.7 and A.8 only once the cells are small",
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
        repair=r"The span is at most $\mathrm{sp}(\tilde r)\,C_V/2$, so both lemmas hold once the "
        r"bonus is at most $1$ in every cell. Clipping $\tilde r$ at $1$ also mends them, but it "
        r"takes the bonus from the good policies, and can cost regret.",
        touches=r"Lemma A.8 fails too, for a still steeper reward. A larger $C_{ub}$ is no repair, "
        r"since a larger $c_z$ can raise $d_z$. But the plays before the cells are small cost only "
        r"$O(\log(T/\delta))$, so Theorem 4.5 keeps its rate and its $c_z$.",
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
