"""The scales to show of a front, a fitted model or an AnnData, with the pick."""

from __future__ import annotations

from typing import Any

from mocd._front import Scale, coarse_to_fine, doubt_about, findings_of, lineup
from mocd._graph import table_for
from mocd.plot._axes import front_and_pick
from mocd.plot._cells import OfCells


class OfFront:
    """The model's own labels are the pick, even if they are not on its front."""

    def __init__(self, source: Any) -> None:
        self.front, member, _ = front_and_pick(source)
        self.picked = source if hasattr(source, "labels_") else member
        self.graph = findings_of(self.front).graph

    def scales(self, n_others: int) -> tuple[list[Scale], int]:
        return coarse_to_fine(*lineup(self.front, self.picked, n_others))

    def measured(self, scale: Scale) -> Scale:
        return scale

    def attributes(self, given: Any) -> Any:
        return table_for(given, self.graph)

    def doubt(self) -> str | None:
        return doubt_about(findings_of(self.front).merits)


def shown(source: Any, key: str) -> OfFront | OfCells:
    return OfCells(source, key) if hasattr(source, "obsp") else OfFront(source)
