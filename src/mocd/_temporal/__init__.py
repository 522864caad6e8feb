"""TemporalHPMOCD: slices, the choice of coupling, and events."""

from mocd._temporal.estimator import TemporalHPMOCD
from mocd._temporal.events import in_words
from mocd._temporal.front import TemporalFront, TemporalMember, snapshots_of
from mocd._temporal.slices import ABSENT
from mocd._temporal.snapshots import time_names

__all__ = [
    "ABSENT",
    "TemporalFront",
    "TemporalHPMOCD",
    "TemporalMember",
    "in_words",
    "snapshots_of",
    "time_names",
]
