"""What is searched in place of the caller's graph, and the way back."""

from mocd._views.constraints import (
    NO_CONSTRAINTS,
    Constraints,
    check_sizes,
    constrained,
    with_count,
)
from mocd._views.renumbered import Renumbered
from mocd._views.view import Grouped, View

__all__ = [
    "NO_CONSTRAINTS",
    "Constraints",
    "Grouped",
    "Renumbered",
    "View",
    "check_sizes",
    "constrained",
    "with_count",
]
