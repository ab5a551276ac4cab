"""The root causes of the errata in the regret analysis of PZRL-MB."""

from theory_checks.checker.cause import Cause, Weight

CAUSES = (
    Cause(
        id="divided-diameter",
        weight=Weight.RESULT,
        title="The diameter that PZRL-MB can compute loses the rate of Theorem 4.5",
        remedy="Do not divide the diameter iteration by c_diam",
        says=(
            "Theorem 4.5 is proved for the exact diameter of a policy, which needs the unknown "
            "stationary law. Section 3.2 lets the agent use a lower bound instead: the limit $D$ "
            r"of the iteration in Appendix A.3, divided by a constant $c_{\mathrm{diam}}$. It says "
            "that this raises the regret bound only by a constant factor."
        ),
        fails=(
            r"The zooming dimension $d_z$ counts sets of diameter $\gamma / c_z$ among the "
            r"policies of gap $\gamma$, and the proof needs each set to hold one active policy. "
            r"Balls that are $c_{\mathrm{diam}}$ times smaller no longer cover such a set. In a "
            "class of functions, one set can hold exponentially many policies that are too far "
            "apart for the smaller balls, and the agent tries them all."
        ),
        counterexample=(
            r"States and actions lie in $[0, 1]$, each next state is uniform, and the reward is "
            r"$\max(0, 1 - 16a)$. Take $L_r = L_J = 16$, $L_p = C_p = 0$, $L_\phi = 1$, $C = 2$, "
            r"$\alpha = 0.01$, $\kappa' = 1$, $c_d = 5$ and $\delta = 0.1$. Then "
            r"$c_{\mathrm{diam}} \approx 159$ and $c_z \approx 351$."
            "\n\n"
            r"The class has the optimal action $0$, and a cluster for each $\gamma$ in $1, "
            r"2^{-14}, 2^{-42}, \ldots$, where $2^{-14} \gamma^2$ follows $\gamma$. Put $\epsilon "
            r"= \gamma / 1024$. The cluster has every policy that is $\gamma / 16$ or $\gamma / 16 "
            r"+ \epsilon$ at each multiple of $\epsilon$, and linear between. These $2^{1 + "
            r"1/\epsilon}$ policies have a gap of about $\gamma$, and lie $\epsilon$ apart in the "
            r"sup metric. They form one set of the cover, so $d_z = 0$, and the theorem promises a "
            r"regret of order $T^{4/5}$."
            "\n\n"
            r"Take $T = 2^{1/\epsilon}$. The cluster has more policies than can be played, so some "
            r"ball always holds two, and has a radius of at least $\epsilon / 2$. Its $D$ is $159$ "
            r"times that, and the bonus $(1 + L_\phi) L_r D = 32 D$ lifts its index above $1 + "
            r"\gamma$. One ball covers the action $0$ and all later clusters. On most runs the "
            r"index of its centre falls below $1 + \gamma$ within $2 c_d \log(T/\delta) "
            r"(64/\gamma)^4$ plays, long before that ball is too small. Every other step loses at "
            r"least $\gamma$. So along these horizons"
            "\n\n"
            r"$$\mathcal{R}_\Phi(T) \geq \frac{\gamma T}{2} = \frac{512 T}{\log_2 T}.$$"
        ),
        repair=(
            r"Use $D$ itself in the ball and the index, but no less than half of the value used "
            r"after the policy's previous episode. As $D$ is at least the exact diameter, the "
            r"index stays optimistic, and it exceeds the gain by at most $(C_{ub} + L_J)$ times "
            r"the ball's radius. So a policy of gap $\Delta$ keeps a radius of at least $\Delta / "
            r"c_z$, and each set holds one active policy. This is the claim corrected-mb."
        ),
        touches=(
            "Theorem 4.5 as stated, with the exact diameter, is not affected. The agent that can "
            "be implemented has its rate after the repair. The counterexample does not reach "
            "a class that has a finite doubling constant."
        ),
    ),
    Cause(
        id="undercounted-episodes",
        weight=Weight.GAP,
        title="PZRL-MB has more episodes than Lemma G.3 allows",
        remedy="Count the episodes more loosely; the regret can bear it",
        says=(
            r"Lemma G.3 and the proof sketch in Section 4 bound the number of episodes $K(T)$ by "
            r"$T^{d_z / (2 d_S + d_z + 3)}$ times a logarithm."
        ),
        fails=(
            "To count the near-optimal policies that are activated, the proof must know how many "
            r"plays are needed to shrink a ball to the radius $\rho$. It uses the "
            r"$\rho^{-(2 d_S + 3)}$ of Lemma F.4, but that is a number of plays that is enough. "
            r"About $\rho^{-(2 d_S + 2)}$ already do it, so more balls shrink, and more policies "
            "are activated to keep the class covered."
        ),
        counterexample=(
            r"Each next state is uniform on $[0, 1]$, the reward is $0$, and the class has every "
            r"constant action in $[0, 1]$. All are optimal, so $d_S = d_z = 1$. Take "
            r"$L_r = L_J = 1$, $L_p = C_p = L_\phi = 0$, $C = 2$, $\alpha = 0.01$, $\kappa' = 1$, "
            r"$c_d = 5$ and $\delta = 0.1$, so that $c_{z_1} = 1$ and $c_{z_2} = 198$. Write "
            r"$c = c_d \log(T/\delta)$."
            "\n\n"
            r"On most runs a policy has only cells of level $\ell$ or finer after $16^\ell c$ "
            r"plays. Choose $\ell$ with $32^\ell c \leq T$. If no episode is longer than "
            r"$16^\ell c$, there are $2^\ell$ episodes. If one is, its policy had the largest "
            r"index with a diameter of at most $2^{-\ell}$. Then no ball has a larger radius, and "
            r"$2^{\ell - 1}$ policies were played to cover $[0, 1]$."
            "\n\n"
            r"So $K(T)$ is at least of order $(T / \log T)^{1/5}$, against the lemma's $T^{1/6}$. "
            r"At $T = 2^{672}$ there are at least $2^{131}$ episodes, and the bound is below "
            r"$2^{130}$."
        ),
        repair=(
            r"Put $e = 2 d_S + d_z + 2$. Of the order of $T^{1 - 1/e}$ policies are activated at "
            r"most, and each has at most $3 \log(T/\delta)$ episodes. The true order appears to be "
            r"$T^{d_z / e}$, which we have not proved."
        ),
        touches=(
            "Only term (b) of the regret uses the number of episodes. It grows no faster than term "
            "(a), so the rate of Theorem 4.5 stands."
        ),
    ),
    Cause(
        id="shallow-visit-event",
        weight=Weight.CONSTANT,
        title="The visit event stops above the cells for which it is used",
        remedy="Let the visit event range over finer cells",
        says=(
            r"Corollary F.3 says that, on the good events, a policy of gap $\Delta$ visits each "
            r"cell of level $\ell_\phi = \lceil \log_2((C_{ub} + L_J) / \Delta) \rceil$ nearly as "
            "often as its stationary law predicts."
        ),
        fails=(
            r"The visit event speaks only of cells down to level $i^{(b)}$, and $\ell_\phi$ can be "
            r"larger by $\log_2(C_{ub} + L_J)$. A path can lie in the event and avoid such a cell."
        ),
        counterexample=(
            r"Each next state is uniform on $[0, 1]$, the reward is $\max(0, 1 - 128a)$, and the "
            r"class has the constant actions $1/128$ and $0$. Take $L_r = L_J = 128$, "
            r"$L_p = C_p = L_\phi = 0$, $C = 2$, $\alpha = 0.01$, $\kappa' = 1$, $c_d = 5$, "
            r"$\delta = 0.1$ and $T = 2^{28}$. Then $C_{ub} \approx 351$ and $i^{(b)} = 6$."
            "\n\n"
            r"Let the action $1/128$ be activated first. Its gap is $1$, so $\ell_\phi = 9$. No "
            r"cell of level $7$ can split in time, so its ball always covers the class, and it "
            r"alone is played. Take a path in both good events, and move every state in one cell "
            r"of level $9$ into that cell's sibling. Neither event can tell. The cell now has no "
            r"visit, where the corollary promises more than $337000$."
        ),
        repair=(
            r"Let the event range over every played policy, and every level with at most $T$ "
            r"cells. After $N$ plays, a cell's visits are then within "
            r"$\frac{C}{1-\alpha}\sqrt{8 N \log(T/\delta)}$ of its stationary share."
        ),
        touches="The constants of Lemmas F.4 and G.3 and of Theorem 4.5. No rate changes.",
    ),
)
