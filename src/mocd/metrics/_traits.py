"""The attributes that set a community apart from the whole graph, in words."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse, special

if TYPE_CHECKING:
    import pandas as pd

CHANCE = 0.01  # that noise gives a community any trait, over all attributes and values
LEAST_LEAD = 0.1  # in a large graph, far smaller ones are beyond chance, and idle
MOST_TRAITS = 3
_NUMBERS = "integer", "floating", "mixed-integer-float", "decimal"
LONGEST_VALUE = 60
_VECTORS = list, tuple, set, dict, np.ndarray


class Leads(NamedTuple):
    """Where communities differ from the whole, and how likely chance is to do so."""

    communities: np.ndarray
    leads: np.ndarray  # up to 1
    chances: np.ndarray
    facts: np.ndarray  # a row for each, from which its words are made


class Categories:
    """A value stands out where it is more common than overall, by a binomial test."""

    def __init__(self, name: Hashable, column: pd.Series, least_share: float) -> None:
        self.name, self.least_share = name, least_share
        codes, self.values = column.factorize()
        self.known = np.flatnonzero(codes >= 0)
        self.codes = codes[self.known]
        self.overall = np.bincount(self.codes) / len(self.codes)

    def leads(self, labels: np.ndarray) -> Leads:
        own = labels[self.known]
        counts = sparse.csr_array((np.ones_like(own), (own, self.codes))).tocoo()
        n_known, overall = np.bincount(own)[counts.row], self.overall[counts.col]
        shares = counts.data / n_known
        is_common = (shares - overall >= LEAST_LEAD) & (shares > self.least_share)
        kept = np.flatnonzero(is_common & (counts.data > 1))
        chances = special.bdtrc(counts.data[kept] - 1, n_known[kept], overall[kept])
        facts = np.column_stack([counts.col, counts.data, n_known])[kept]
        leads = (shares - overall)[kept]
        return Leads(counts.row[kept], leads, chances * len(self.values), facts)

    def words(self, facts: np.ndarray, members: np.ndarray) -> str:
        code, count, n_known = facts.tolist()
        value, share = self.values[code], _percent(count / n_known)
        if isinstance(value, bool | np.bool_):
            words = f"{share} {'' if value else 'not '}{self.name}"
        else:
            text = _number(value, 15, "") if isinstance(value, float) else str(value)
            if len(text) > LONGEST_VALUE:
                text = f"{text[: LONGEST_VALUE - 1]}…"
            text = text.strip() or "empty"
            is_word = text[:1].isalpha()  # "80% 3" could not be read
            words = f"{share} {text}" if is_word else f"{text} for {share}"
            words = f"{self.name}: {words}"
        words += f", against {_percent(self.overall[code])} overall"
        return words + _of_known(n_known, len(members))


class Amounts:
    """They stand out by their ranks, which no outlier sways: Wilcoxon's test."""

    def __init__(self, name: Hashable, column: pd.Series) -> None:
        self.name, self.column = name, column
        self.known = np.flatnonzero(column.notna())
        ranks = column.rank().to_numpy(float, na_value=np.nan)[self.known]
        self.ranks = (2 * ranks - 1) / len(ranks) - 1  # from -1 to 1

    def leads(self, labels: np.ndarray) -> Leads:
        own, total = labels[self.known], len(self.known)
        sizes = np.bincount(own)
        means = np.bincount(own, self.ranks) / np.maximum(sizes, 1)
        kept = np.flatnonzero(np.abs(means) >= 2 * LEAST_LEAD)
        sizes, means = sizes[kept], means[kept]
        variances = self.ranks.var() / sizes * (total - sizes) / (total - 1)
        chances = 2 * special.ndtr(-np.abs(means) / np.sqrt(variances))
        return Leads(kept, np.abs(means), chances, sizes[:, None])

    @cached_property
    def _values(self) -> np.ndarray:
        if self.column.dtype.kind in "mM":
            times = self.column.to_numpy(f"{self.column.dtype.kind}8[us]")
            return np.where(np.isnat(times), np.nan, times.astype(np.int64))
        return self.column.to_numpy(float, na_value=np.nan)

    @cached_property
    def _overall(self) -> dict[str, float]:
        return _centres(self._values)

    def words(self, facts: np.ndarray, members: np.ndarray) -> str:
        """The median comes first, but counts that are mostly 0 differ only in mean."""
        centres = _centres(self._values[members])
        for kind, is_exact in ("median", 0), ("mean", 0), ("median", 1), ("mean", 1):
            own = self._text(centres[kind], is_exact)
            if own != (overall := self._text(self._overall[kind], is_exact)):
                break
        words = f"{self.name}: {kind} {own}, against {overall} overall"
        return words + _of_known(int(facts[0]), len(members))

    def _text(self, value: float, is_exact: int) -> str:
        if self.column.dtype.kind == "M":
            time = np.datetime64(int(value), "us")
            return str(np.datetime_as_string(time, "s" if is_exact else "D"))
        if self.column.dtype.kind == "m":
            return str(np.timedelta64(int(value), "us").item()).removesuffix(
                ", 0:00:00"
            )
        return _number(value, 10 if is_exact else 3, ",")


def _centres(values: np.ndarray) -> dict[str, float]:
    known = np.sort(values[~np.isnan(values)])
    with np.errstate(all="ignore"):  # they may be infinite
        middle = known[(len(known) - 1) // 2] / 2 + known[len(known) // 2] / 2
        return {"median": middle, "mean": known.mean()}


def _number(value: Any, n_digits: int, separator: str) -> str:
    """A year keeps all its digits, and gets no comma."""
    if 10**n_digits <= abs(value) < 1e15:
        return f"{value:{separator if abs(value) >= 1e4 else ''}.0f}"
    return f"{value:.{n_digits}g}"


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else f"{100 * share:.1g}%"


def _of_known(n_known: int, size: int) -> str:
    return "" if n_known == size else f" (known for {n_known:,} of {size:,})"


def _as_plain(column: pd.Series) -> pd.Series | None:
    """Return numbers and times in NumPy's own types, and nothing for vectors."""
    import pandas as pd

    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if isinstance(column.dtype, pd.SparseDtype | pd.ArrowDtype):
        column = column.astype(object).where(column.notna(), None)
    if column.dtype == object:
        kind = pd.api.types.infer_dtype(column)
        if kind.startswith(("mixed", "unknown")) and any(
            isinstance(value, _VECTORS) for value in column
        ):
            return None
        column = column.infer_objects()
        if column.dtype == object and kind in _NUMBERS:
            return column.where(column.notna(), np.nan).astype(float)
        if column.dtype == object and kind in ("date", "datetime"):
            column = pd.to_datetime(column, errors="coerce", utc=True)
    is_zoned = isinstance(column.dtype, pd.DatetimeTZDtype)
    return column.dt.tz_localize(None) if is_zoned else column  # as its clocks read


def _readings(name: Hashable, given: pd.Series) -> Iterator[Categories | Amounts]:
    """Whole numbers may be codes or amounts. As a code, one must hold a majority."""
    if (column := _as_plain(given)) is None:
        return
    if column.isna().all() or column.dtype.kind == "c":
        return
    if column.dtype.kind not in "iufmM":
        yield Categories(name, column, 0)
        return
    if column.dtype.kind in "iuf" and (column.round() == column)[column.notna()].all():
        yield (codes := Categories(name, column, 0.5))
        if len(codes.values) == 1:
            return
    yield Amounts(name, column)


class Traits:
    """A table with a row for each node, read once for any number of partitions."""

    def __init__(self, table: Mapping[Any, pd.Series]) -> None:
        self.readings = [
            (place, reading)
            for place, (name, column) in enumerate(table.items())
            for reading in _readings(name, column)
        ]

    def of(self, labels: np.ndarray) -> list[list[str]]:
        """Return the clearest traits of each community."""
        sizes = np.bincount(labels)
        found: list[list[Any]] = [[] for _ in sizes]
        for place, reading in self.readings:
            communities, leads, chances, facts = reading.leads(labels.astype(np.intp))
            for row in np.flatnonzero(chances * len(self.readings) < CHANCE):
                others = found[communities[row]]
                is_said = others and others[-1][1] == place
                if not (is_said and isinstance(reading, Amounts)):
                    others.append((-leads[row], place, reading, facts[row]))
        members = np.split(np.argsort(labels, kind="stable"), sizes.cumsum()[:-1])
        return [
            [
                reading.words(facts, nodes)
                for *_, reading, facts in sorted(each, key=_by_lead)[:MOST_TRAITS]
            ]
            for each, nodes in zip(found, members, strict=True)
        ]


def _by_lead(trait: tuple[float, int, Any, Any]) -> tuple[float, int]:
    return round(trait[0], 9), trait[1]
