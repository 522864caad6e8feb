"""TemporalHPMOCD: slices, the choice of coupling, and events."""

from mocd._temporal.estimator import TemporalHPMOCD
from mocd._temporal.front import TemporalFront, TemporalMember

__all__ = ["TemporalFront", "TemporalHPMOCD", "TemporalMember"]
