"""Pictures of a front and of a partition. Each function returns matplotlib axes."""

from mocd.plot._communities import communities
from mocd.plot._convergence import convergence
from mocd.plot._front import front
from mocd.plot._scales import scales

__all__ = ["communities", "convergence", "front", "scales"]
