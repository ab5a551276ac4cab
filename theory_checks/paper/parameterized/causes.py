"""The root cause of the erratum in Corollary 4.8."""

from theory_checks.checker.cause import Cause, Weight

CAUSES = (
    Cause(
        id="reversed-hypothesis",
        weight=Weight.RESULT,
        title="The hypothesis of Corollary 4.8 is reversed",
        remedy="Ask that close parameters give close policies, in a bounded set",
        says=(
            r"Corollary 4.8, restated as G.4, is about policies $\phi_w$ with a parameter $w$ in a "
            r"set $W$ of dimension $d_W$. It assumes that close policies have close parameters:"
            "\n\n"
            r"$$\Vert w - w' \Vert_2 \leq L_W \rho(\phi_w, \phi_{w'}),$$"
            "\n\n"
            r"where $\rho$ is the distance between policies. Its proof concludes that the zooming "
            r"dimension $d_z$ is at most $d_W$, from which it reads its regret rates."
        ),
        fails=(
            "The hypothesis keeps policies apart, whereas a small cover needs them close. It lets "
            "one parameter trace a curve that fills an area of the policy space."
        ),
        counterexample=(
            r"States are uniform on $[0, 1]$, actions lie in $[0, 1]$, and the reward is "
            r"$1/2 - a^2 (9 - 36 s + 30 s^2) / 18$. For $w$ in $[0, 1]$, let $y$ be the fractional "
            r"part of $1/w$, and 0 at $w = 0$. The policy is the line from $w$ to $y$:"
            "\n\n"
            r"$$\phi_w(s) = w (1 - s) + y s.$$"
            "\n\n"
            r"Its gap is $w^2 / 18$. In the sup metric, and in the one weighted by the uniform "
            r"law, $4 \rho$ is at least $|w - w'|$ and at least $|y - y'|$. So the hypothesis "
            r"holds with $L_W = 4$ and $d_W = 1$."
            "\n\n"
            r"For an integer $m$, take the $m^3$ parameters $w = 1 / (n + y)$, with $n$ from $m$ "
            r"to $2m - 1$ and $y$ a multiple of $1 / m^2$. Their gaps are at most "
            r"$\gamma = 1 / (18 m^2)$. Any two differ by at least $1 / m^2$ in $y$, or by more "
            r"than $1 / (4 m^2)$ in $w$, so their policies are more than $\gamma$ apart. A cover "
            r"then needs $m^3 = (18 \gamma)^{-3/2}$ sets, and $d_z \geq 3/2$."
        ),
        repair=(
            r"Let $W$ be bounded, and reverse the inequality:"
            "\n\n"
            r"$$\rho(\phi_w, \phi_{w'}) \leq L_W \Vert w - w' \Vert_2.$$"
            "\n\n"
            r"A cover of $W$ then gives a cover of the class, so $d_z \leq d_W$."
        ),
        touches=(
            "The regret rates for parameterized classes hold under the reversed hypothesis. That "
            "hypothesis fails for threshold policies in the sup metric, where any two are equally "
            "far apart. Theorems 4.2 and 4.5 do not use the corollary."
        ),
    ),
)
