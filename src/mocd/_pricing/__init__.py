"""The reduced-cost search, behind its estimator and its two functions."""
