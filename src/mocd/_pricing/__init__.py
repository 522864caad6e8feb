"""The reduced-cost search: the pricing step of column generation."""

from mocd._pricing.estimator import ReducedCostSearch
from mocd._pricing.problem import Problem
from mocd._pricing.search import Settings, search

__all__ = ["Problem", "ReducedCostSearch", "Settings", "search"]
