"""What a claim can say, in its `on_model`, of the audit of a user's finite MDP."""

NEEDS_A_DENSITY = "It is about PZRL-MB, which needs a kernel with a density (Assumption 4.3)."
NEEDS_A_CONTINUUM = "It is about the zooming dimension, which is 0 for any finite class."
HAS_NO_MDP = "It is a general inequality, in which no MDP appears."
BOOKKEEPING = "It is about the agent's bookkeeping, which is the same on every MDP."
