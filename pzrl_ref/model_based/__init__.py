"""PZRL-MB (Section 3.2 and Appendix A)."""

from pzrl_ref.model_based.agent import Knowledge, pzrl_mb
from pzrl_ref.model_based.cells import Cell, Discretization
from pzrl_ref.model_based.confidence import ConfidenceSet, inner_max, radius
from pzrl_ref.model_based.inputs import ModelBasedConstants
from pzrl_ref.model_based.iteration import iterates, optimistic_gain
from pzrl_ref.model_based.kernel import ContinuousExtension, kernel_row
from pzrl_ref.model_based.model import (
    Model,
    approximate_diameter,
    estimate_model,
    exact_diameter,
    index,
    optimistic_diameter,
    optimistic_reward,
)
from pzrl_ref.model_based.partition import Partition, n_max, n_min

__all__ = [
    "Cell",
    "ConfidenceSet",
    "ContinuousExtension",
    "Discretization",
    "Knowledge",
    "Model",
    "ModelBasedConstants",
    "Partition",
    "approximate_diameter",
    "estimate_model",
    "exact_diameter",
    "index",
    "inner_max",
    "iterates",
    "kernel_row",
    "n_max",
    "n_min",
    "optimistic_diameter",
    "optimistic_gain",
    "optimistic_reward",
    "pzrl_mb",
    "radius",
]
