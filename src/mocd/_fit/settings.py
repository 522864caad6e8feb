"""An estimator's parameters, frozen, as the functions of a fit take them."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from mocd._core import Effort
from mocd._front import Rule
from mocd._search import Algorithm, Stopping
from mocd._utils import chosen_threads, draw_seeds, has_openmp, warn

if TYPE_CHECKING:
    from _typeshed import DataclassInstance


@dataclass(frozen=True)
class Running:
    """What every search is told, whatever it does."""

    random_state: Any
    n_threads: int | None
    title: str | None  # of the progress bar, if there is to be one

    @classmethod
    def of(cls, model: Any) -> Running:
        title = type(model).__name__ if model.verbose else None
        return cls(model.random_state, chosen_threads(model.n_threads), title)

    def seeds(self, count: int = 1) -> list[int]:
        return draw_seeds("random_state", self.random_state, count)

    def check_threads(self, n_entries: int) -> None:
        """Say so if a graph this large would have used threads, and there are none."""
        if not has_openmp() and self.n_threads != 1 and n_entries >= Effort.LARGE_FROM:
            _warn_once_of_one_thread()


@cache
def _warn_once_of_one_thread() -> None:
    warn(
        "This build of mocd has no threads, so large fits use one core. Install one of "
        "its wheels. Or install OpenMP (on a Mac: brew install libomp), and repeat the "
        "pip install with --force-reinstall --no-deps --no-cache-dir."
    )


@dataclass(frozen=True)
class FrontSettings:
    """How a front is searched, and how a partition is picked from it."""

    algorithm: Algorithm
    stopping: Stopping
    max_time: float | None
    selection: Rule
    n_init: int
    n_jobs: int | None
    running: Running
    resolution: float | None = None  # picks in place of the selection


Settings = TypeVar("Settings", bound="DataclassInstance")


def settings_from(model: Any, kind: type[Settings]) -> Settings:
    """Fill a dataclass from those of the model's parameters that have its names."""
    names = [each.name for each in fields(kind)]
    return kind(**{name: getattr(model, name) for name in names})
