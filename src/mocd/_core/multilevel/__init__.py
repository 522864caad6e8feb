"""The multilevel engine: local moving, refinement and contraction."""
