"""An MDP on [0, 1] with a continuum of policies, to which the regret theorems are applied."""
