"""The numerical methods behind `pzrl_ref.markov` and `FiniteMDP.optimum`. None is the paper's.

A chain: `structure` (its graph), `reduction` and `floats` (quick values), then `exact`,
`refinement` and `certified_chain` (proved errors). An MDP: `end_components`, `policy_iteration`
(a guess) and `certified_optimum`.
"""
