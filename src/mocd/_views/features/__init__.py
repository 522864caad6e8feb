"""The caller's graph with one more layer, which joins nodes of like features."""

from mocd._views.features.layer import Featured, with_features

__all__ = ["Featured", "with_features"]
