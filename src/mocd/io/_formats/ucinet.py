"""UCINET's DL: a header of keywords and labels, then a matrix or lists."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, islice

import numpy as np
from scipy import sparse

from mocd._graph import Edges, Matrix, Nodes
from mocd._utils import spelled
from mocd.io._limits import NAMED_NODES, check_declared_nodes
from mocd.io._options import Options
from mocd.io._text.dialect import Row
from mocd.io._values import at_line, choose_part, read_count, read_node, read_weight

OPENING = re.compile(rb"(?i)\s*dl[\s,]+(n[rcm]?[\s=]+\d|format[\s=]|title\b)")
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_DATA = re.compile(r"(?i)\bdata[ \t]*:")
_LABELS = re.compile(
    r"(?i)\b(?:(row|col|matrix|level)[a-z]*[ \t]+)?labels[ \t]*(:|embed\w*:?)"
)
_SETTING = re.compile(r"(?i)\b(n[rcm]?|format|diagonal)\b[\s=]+(\w+)")
_LAYOUTS = {
    "fullmatrix": "fm full",
    "upperhalf": "uh upper",
    "lowerhalf": "lh lower",
    "edgelist1": "el1 el edgelist",
    "edgelist2": "el2",
    "nodelist1": "nl1 nl nodelist",
    "nodelist1b": "nl1b",
    "nodelist2": "nl2",
}
Cell = tuple[int, int, float]


@dataclass
class Side:
    """The rows, or the columns."""

    size: int
    labels: list[str] = field(default_factory=list)
    is_embedded: bool = False  # the data name its nodes, instead of numbering them
    places: dict[str, int] = field(default_factory=dict)

    def place_of(self, word: str, line: int) -> int:
        if not self.is_embedded:
            return read_node(word, line, self.size)
        if not self.places:
            self.places = {name: i for i, name in enumerate(self.labels)}
            self.places = {
                k.casefold(): i for k, i in self.places.items()
            } | self.places
        # UCINET ignores the case of labels, unless two that it lists differ only so.
        key = word if word in self.places else word.casefold()
        if key not in self.places:
            if len(self.labels) == self.size:
                raise at_line(
                    line, f"{word[:40]!r} is not among the {self.size} nodes."
                )
            self.places[key] = len(self.labels)
            self.labels.append(word)
        return self.places[key]

    def nodes(self) -> Nodes:
        """Nodes that the data never name get the first numbers that are free."""
        if not self.labels:
            return range(1, self.size + 1)
        taken = set(self.labels)
        free = (number for number in count(len(taken) + 1) if str(number) not in taken)
        return [*self.labels, *islice(free, self.size - len(self.labels))]


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(text)]


class _Header:
    def __init__(self, text: str, n_bytes: int) -> None:
        lists, embedded, keywords = {}, set(), []
        start, *parts = _LABELS.split(text)
        for side, mark, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            # A list of labels ends where a line begins with a keyword.
            later = re.search(r"(?im)^[ \t]*(format|diagonal|n[rcm]?)[ \t]*=", rest)
            end = 0 if mark != ":" else later.start() if later else len(rest)
            keywords.append(rest[end:])
            if mark == ":":
                lists[(side or "").lower()] = rest[:end]
            else:
                embedded.add((side or "").lower())
        found = _SETTING.findall(" ".join([start, *keywords]))
        settings = {key.lower(): value.lower() for key, value in found}
        self.layout = self._layout(settings.get("format", "fullmatrix"))
        self.has_diagonal = settings.get("diagonal") != "absent"
        self.rows, self.columns = (
            self._side(settings.get(key, settings.get("n", "")), name, lists, embedded)
            for key, name in (("nr", "row"), ("nc", "col"))
        )
        check_declared_nodes(
            max(self.rows.size, self.columns.size), n_bytes, NAMED_NODES
        )
        n_matrices = read_count(settings.get("nm", "1"), 1, "the number of matrices")
        names = _words(lists.get("matrix", lists.get("level", "")))
        self.matrices = names or [f"number {i}" for i in range(min(n_matrices, 1000))]
        self.is_two_mode = (
            self.layout.endswith("2") or self.rows.size != self.columns.size
        )
        if not self.is_two_mode and "list" in self.layout:
            self.rows.labels = self.rows.labels or self.columns.labels
            self.columns = self.rows

    @staticmethod
    def _layout(word: str) -> str:
        for layout, others in _LAYOUTS.items():
            if word in (layout, *others.split()):
                return layout
        raise ValueError(f"the DL format {word!r} is not among {list(_LAYOUTS)}.")

    @staticmethod
    def _side(given: str, name: str, lists: dict[str, str], embedded: set[str]) -> Side:
        size = read_count(given, 1, "the number of nodes, as in N = 5")
        if size == 0:
            raise ValueError("it declares no nodes.")
        text = lists.get(name, lists.get("", ""))
        labels = _words(text)
        if len(labels) > size:  # names with blanks, one a line
            labels = [line.strip(' \t",') for line in text.split("\n") if line.strip()]
        if labels and not len(set(labels)) == len(labels) == size:
            raise ValueError(
                f"it has {len(set(labels))} distinct labels for {size} nodes."
            )
        return Side(size, labels, not embedded.isdisjoint([name, ""]))


def _matrix(
    header: _Header, words: Iterator[tuple[int, str]], signed: bool
) -> list[Cell]:
    def take() -> tuple[int, str]:
        for line, word in words:
            return line, word
        raise ValueError("the file is cut off inside its matrix.")

    def place(side: Side, number: int) -> int:
        line, word = take() if side.is_embedded else (0, "")
        return side.place_of(word, line) if side.is_embedded else number

    width, cells = header.columns.size, []
    columns: Sequence[int] = range(width)
    if header.columns.is_embedded:
        columns = [place(header.columns, column) for column in columns]
    for number in range(header.rows.size):
        row = place(header.rows, number)
        start = number if header.layout == "upperhalf" else 0
        end = number + 1 if header.layout == "lowerhalf" else width
        for column in range(start, min(end, width)):
            if header.has_diagonal or column != number:
                line, word = take()
                if word != "0":
                    cells.append(
                        (row, columns[column], read_weight(word, line, signed=signed))
                    )
    return cells


def _lists(header: _Header, rows: list[Row], signed: bool) -> Iterator[Cell]:
    for number, (line, (first, *rest)) in enumerate(rows):
        if header.layout == "nodelist1b":
            if number >= header.rows.size or first != str(len(rest)):
                raise at_line(
                    line, "expected a node's count of neighbours, then those."
                )
            source = number
        else:
            source = header.rows.place_of(first, line)
        weight = 1.0
        if header.layout.startswith("edge") and len(rest) > 1:
            if len(rest) > 2:
                raise at_line(line, "expected two nodes and perhaps a weight.")
            weight = read_weight(rest.pop(), line, signed=signed)
        yield from ((source, header.columns.place_of(w, line), weight) for w in rest)


def _cells(header: _Header, rows: list[Row], options: Options) -> Iterator[Cell]:
    chosen = choose_part(header.matrices, options.sheet, "matrices")
    if "list" in header.layout:
        blocks: list[list[Row]] = [[]]
        for row in rows:
            if row[1] in (["!"], ["|"]):
                blocks.append([])
            else:
                blocks[-1].append(row)
        if chosen >= len(blocks) or any(blocks[len(header.matrices) :]):
            raise ValueError(f"it has {len(blocks)} lists for {header.matrices[:9]}.")
        yield from _lists(header, blocks[chosen], options.signed)
        return
    words = ((line, word) for line, fields in rows for word in fields)
    for number in range(len(header.matrices)):
        cells = _matrix(header, words, options.signed or number != chosen)
        yield from cells if number == chosen else ()
    for line, word in islice(words, 1):
        raise at_line(line, f"{word[:40]!r} follows the end of the matrix.")


def read_ucinet(text: bytes, options: Options) -> Edges | Matrix:
    content = text.decode()
    data = _DATA.search(content)
    if data is None:
        raise ValueError("it has no line 'DATA:': is the file cut off?")
    header = _Header(content[: data.start()], len(text))
    lines = enumerate(
        content[data.end() :].split("\n"), content.count("\n", 0, data.end()) + 1
    )
    rows = [(line, words) for line, row in lines if (words := _words(row))]
    sources, targets, weights = array("i"), array("i"), array("d")
    for source, target, weight in _cells(header, rows, options):
        sources.append(source)
        targets.append(target)
        weights.append(weight)
    nodes, columns = header.rows.nodes(), header.columns.nodes()
    account = {"format": "UCINET DL"}
    if "list" in header.layout and not header.is_two_mode:
        ends = np.asarray(sources), np.asarray(targets)
        return Edges(nodes, *ends, weights, account=account, declares_nodes=True)
    matrix = sparse.csr_array((weights, (sources, targets)), (len(nodes), len(columns)))
    is_two_mode = header.is_two_mode
    if not is_two_mode and header.rows.labels and header.columns.labels:
        place = {str(name).casefold(): i for i, name in enumerate(columns)}
        order = [place.get(str(name).casefold()) for name in nodes]
        is_two_mode = set(order) == {None} or options.bipartite
        if None in order and not is_two_mode:
            raise ValueError(
                "its rows and columns have only some labels in common. If they are "
                f"two kinds of node, set {spelled('bipartite', True)}."
            )
        if not is_two_mode and nodes != columns:
            matrix, columns = matrix[:, order], nodes
    elif not is_two_mode and not header.rows.labels:
        nodes = columns
    if header.layout.endswith("half") and not is_two_mode:
        matrix = matrix + matrix.T - sparse.diags_array(matrix.diagonal())
    return Matrix(nodes, matrix, account, columns=columns, is_two_mode=is_two_mode)
