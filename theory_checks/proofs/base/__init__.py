"""The setting of all the proofs: laws, kernels and MDPs on a general state space."""
