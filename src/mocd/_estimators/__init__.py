"""The shared base, then each algorithm: its estimator, search and operators."""
