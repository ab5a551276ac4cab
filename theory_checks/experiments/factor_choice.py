"""Which scale factors each algorithm gets, in `compare` and in `reproduce`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from theory_checks.experiments.folder import Folder
from theory_checks.runs.algorithms import algorithm
from theory_checks.runs.factors import Factors, Table, shipped
from theory_checks.runs.problems import AnyProblem
from theory_checks.runs.spec import RunSpec


@dataclass(frozen=True)
class FactorChoice:
    """The user's `own` where they have some, else the `usual` ones. A folder keeps both."""

    usual: Factors
    own: Factors
    given: Factors | None
    """The file that this very command names."""

    def of(self, algo: str, problem: AnyProblem) -> Factors:
        return self.own if self.own.holds(algo, problem.name) else self.usual

    def vet(self, runs: Sequence[tuple[RunSpec, AnyProblem]]) -> list[str]:
        """Refuses factors that serve no run, or that an agent refuses. Returns the notes."""
        if self.given and not any(spec.factors is self.own for spec, _ in runs):
            algos, names = ((spec.algo for spec, _ in runs), (problem.name for _, problem in runs))
            raise self.given.lacks(*(" or ".join(dict.fromkeys(x)) for x in (algos, names)))
        notes = []
        for spec, problem in runs:
            algorithm(spec.algo)(problem, spec, np.random.default_rng(0), None)
            if spec.factors is self.usual:
                on = self.usual.tuned_on(spec.algo, problem.name)
                if self.own.file or on != problem.name:
                    notes.append(
                        f"{spec.algo} has the factors that were shipped for {on}; see pzrl tune"
                    )
        return notes

    def settings(self) -> dict[str, object]:
        return {
            "tuned factors": self.usual.table,
            "own factors": self.own.table,
            "factors file": self.own.file,
        }


def choose_factors(folder: Folder, given: Factors | None) -> FactorChoice:
    usual = Factors(folder.stored("tuned factors", Table, shipped().table))
    table = folder.fixed("own factors", Table, given.table if given else None, {})
    file = folder.stored("factors file", str, (given and given.file) or "")
    return FactorChoice(usual, Factors(table, file), given)
