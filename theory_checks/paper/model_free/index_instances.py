"""States of PZRL-MF to try the index on."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from theory_checks.paper.model_free.problem import AnyProblem, finite_problem, mixture_problem
from theory_checks.strategies.chains import LipschitzMDP
from theory_checks.strategies.mixtures import CertifiedMixture

Model: TypeAlias = LipschitzMDP | CertifiedMixture


@dataclass(frozen=True)
class States:
    """Each policy of a model after 1, 2, 4, ... plays, with its mean `luck` diameters off."""

    model: Model
    luck: float
    delta: Fraction = Fraction(1, 2)
    horizon: int = 2**48

    def problem(self) -> AnyProblem:
        problem: AnyProblem
        if isinstance(self.model, LipschitzMDP):
            problem = finite_problem(self.model)
        else:
            problem = mixture_problem(self.model)
        return problem.at(self.horizon, float(self.delta))
