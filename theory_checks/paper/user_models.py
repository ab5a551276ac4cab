"""What a claim can say, in its `on_model`, of the audit of a user's finite MDP."""

from enum import Enum, auto

NEEDS_A_DENSITY = "It is about PZRL-MB, which needs a kernel with a density (Assumption 4.3)."
NEEDS_A_CONTINUUM = "It is about the zooming dimension, which is 0 for any finite class."
HAS_NO_MDP = "It is a general inequality, in which no MDP appears."
BOOKKEEPING = "It is about the agent's bookkeeping, which is the same on every MDP."


class Given(Enum):
    """What a model gives to the measure of an `Application`."""

    # One instance at a time, for which the measure returns its sides.
    CHAINS = auto()
    INTEGRANDS = auto()
    TWO_KERNELS = auto()
    TRIANGLES = auto()
    SCALED_SPACES = auto()

    POLICY_CLASS = auto()
    """A `LipschitzMDP`. The measure yields each pair of policies with its sides."""
    PROBLEM = auto()
    """PZRL-MF's `Problem`. The measure yields positions of policies, each with its sides."""
    RUNS = auto()
    """A list of runs of PZRL-MF. The measure yields sides."""
    CORRECTED_RUNS = auto()
