"""The front, its members, and the rules that pick one."""

from mocd._front.findings import Findings, threads_for
from mocd._front.front import ParetoFront, Rule, check_rule, findings_of
from mocd._front.geometry import as_points, dominated_volume, resolution_ranges
from mocd._front.heavy_parts import scales_of_light_part
from mocd._front.lineup import N_SHORTLISTED, Scale, coarse_to_fine, lineup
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
from mocd._front.member import Member
from mocd._front.objective_space import ObjectiveSpace
from mocd._front.planted_partition import (
    description_savings,
    fitted_resolution,
    unsigned,
)
from mocd._front.scales import other_scales
from mocd._front.selection import first_best
from mocd._front.verdict import doubt_about

__all__ = [
    "MEASURES",
    "N_SHORTLISTED",
    "Findings",
    "Member",
    "ObjectiveSpace",
    "ParetoFront",
    "Rule",
    "Scale",
    "as_points",
    "check_rule",
    "coarse_to_fine",
    "description_savings",
    "dominated_volume",
    "doubt_about",
    "findings_of",
    "first_best",
    "fitted_resolution",
    "lineup",
    "loss_signs",
    "main_nodes",
    "make_scorers",
    "measure",
    "other_scales",
    "resolution_ranges",
    "scales_of_light_part",
    "threads_for",
    "unit_free",
    "unsigned",
    "with_unit",
    "worst_losses",
]
