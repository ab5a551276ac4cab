"""Hypothesis strategies for the objects of the paper, each with its hypotheses certified."""

from theory_checks.strategies.chains import (
    ErgodicChain,
    LipschitzMDP,
    ergodic_chains,
    lipschitz_mdps,
)
from theory_checks.strategies.embedded import embedded_states
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.partitions import (
    ReachablePartition,
    confidence_sets,
    reachable_partitions,
)
from theory_checks.strategies.two_levels import two_level_states

__all__ = [
    "CertifiedMixture",
    "ErgodicChain",
    "LipschitzMDP",
    "ReachablePartition",
    "confidence_sets",
    "embedded_states",
    "ergodic_chains",
    "lipschitz_mdps",
    "mixture_mdps",
    "reachable_partitions",
    "two_level_states",
]
