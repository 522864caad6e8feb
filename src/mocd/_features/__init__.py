"""The caller's graph together with its nodes' features, as one graph to search."""

from mocd._features.combining import FeatureUse, with_features

__all__ = ["FeatureUse", "with_features"]
