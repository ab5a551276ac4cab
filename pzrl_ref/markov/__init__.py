"""Finite Markov chains: structure, stationary law, gain, bias and ergodicity constants."""

from pzrl_ref.markov.evaluation import bias, evaluation_iterates, gain, gains, stationary
from pzrl_ref.markov.mixing import Ergodicity, distance_to_stationarity, ergodicity
from pzrl_ref.markov.norms import dobrushin, span, total_variation
from pzrl_ref.solvers.certified_chain import CertifiedChain
from pzrl_ref.solvers.exact import Certified
from pzrl_ref.solvers.structure import (
    ErgodicityError,
    MultichainError,
    OutOfReachError,
    PeriodicError,
    period,
    recurrent_classes,
)

__all__ = [
    "Certified",
    "CertifiedChain",
    "Ergodicity",
    "ErgodicityError",
    "MultichainError",
    "OutOfReachError",
    "PeriodicError",
    "bias",
    "distance_to_stationarity",
    "dobrushin",
    "ergodicity",
    "evaluation_iterates",
    "gain",
    "gains",
    "period",
    "recurrent_classes",
    "span",
    "stationary",
    "total_variation",
]
