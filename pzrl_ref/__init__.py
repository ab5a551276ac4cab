"""Policy Zooming (Kar and Singh, AAAI 2026) as a typed library.

Start from `pzrl_ref.model_free`, `pzrl_ref.model_based` and `pzrl_ref.simulation`. Each module
lists its public names in `__all__`.
"""

__all__ = ["__version__"]

__version__ = "0.3.0"
