"""The front, its members, and the rules that pick one."""

from mocd._front.front import (
    ParetoFront,
    Rule,
    check_rule,
    confidence_in,
    front_of_search,
    graph_of,
    main_part_of,
    merits_of,
    worst_of,
)
from mocd._front.geometry import as_points, dominated_volume, resolution_ranges
from mocd._front.main_part import main_nodes
from mocd._front.measures import (
    MEASURES,
    loss_signs,
    make_scorers,
    measure,
    unit_free,
    with_unit,
    worst_losses,
)
from mocd._front.member import Member, front_of
from mocd._front.objective_space import ObjectiveSpace
from mocd._front.planted_partition import description_savings, fitted_resolution
from mocd._front.scales import other_scales
from mocd._front.selection import first_best
from mocd._front.verdict import doubt_about, has_communities

__all__ = [
    "MEASURES",
    "Member",
    "ObjectiveSpace",
    "ParetoFront",
    "Rule",
    "as_points",
    "check_rule",
    "confidence_in",
    "description_savings",
    "dominated_volume",
    "doubt_about",
    "first_best",
    "fitted_resolution",
    "front_of",
    "front_of_search",
    "graph_of",
    "has_communities",
    "loss_signs",
    "main_nodes",
    "main_part_of",
    "make_scorers",
    "measure",
    "merits_of",
    "other_scales",
    "resolution_ranges",
    "unit_free",
    "with_unit",
    "worst_losses",
    "worst_of",
]
