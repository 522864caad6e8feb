"""What the front of one graph and the front of a network in time share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TypeVar, overload

import numpy as np

Item = TypeVar("Item")


class MemberSequence(Sequence[Item]):
    """A read-only sequence whose members are made on demand, a row of labels each."""

    labels: np.ndarray

    @abstractmethod
    def _member(self, row: int) -> Item: ...

    def __len__(self) -> int:
        return len(self.labels)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        rows = range(len(self))
        if isinstance(index, slice):
            return [self._member(row) for row in rows[index]]
        return self._member(rows[index])


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
