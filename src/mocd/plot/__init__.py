"""Pictures of a front and of a partition. All but ``report`` return matplotlib axes."""

from mocd.plot._communities import communities
from mocd.plot._convergence import convergence
from mocd.plot._front import front
from mocd.plot._look import look_of as look_of  # for the command
from mocd.plot._matrix import matrix
from mocd.plot._report import report
from mocd.plot._report import report_page as report_page
from mocd.plot._scales import scales
from mocd.plot._timeline import timeline
from mocd.plot._tree import tree

__all__ = [
    "communities",
    "convergence",
    "front",
    "matrix",
    "report",
    "scales",
    "timeline",
    "tree",
]
