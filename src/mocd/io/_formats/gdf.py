"""GDF, from GUESS and Gephi: a table of nodes, then one of edges."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mocd._graph import Edges
from mocd.io._formats._listing import Attributes, Listing
from mocd.io._options import Options
from mocd.io._values import at_line

OPENING = re.compile(rb"(?i)(?:[ \t]*(?:#.*)?\n)*[ \t]*(node|edge)def ?>")
_SECTION = re.compile(r"(?i)\s*(node|edge)def ?>")
_FIELD = re.compile(r"""[ \t]*(?:(['"])(.*?)\1[ \t]*|((?:[^,'" \t][^,]*)?))(,|$)""")
_TYPE = re.compile(
    r"(?i)(\w*(char|int)|integer|long|double|float|real"
    r"|bool\w*|string|text|date\w*|time\w*)(\(\d+\)?)?"
)
_DIRECTED: dict[str | None, bool] = {"true": True, "false": False}


def _fields(row: str, line: int) -> Iterator[str]:
    place, goes_on = 0, True
    while goes_on:
        field = _FIELD.match(row, place)
        if field is None:
            raise at_line(line, "a quote is never closed.")
        yield (
            field[2].replace(2 * field[1], field[1]) if field[1] else field[3].rstrip()
        )
        place, goes_on = field.end(), bool(field[4])


def _columns(definitions: str, listing: Listing) -> tuple[list[str], Attributes]:
    """Each is a name, a type, and perhaps a default: ``weight DOUBLE default 1``."""
    names, defaults = [], {}
    for part in definitions.split(","):
        words = part.split()
        if len(words) > 2 and words[-2].lower() == "default":
            *words, _, default = words
        else:
            default = None
        is_typed = len(words) > 1 and _TYPE.fullmatch(words[-1])
        names.append(
            listing.key_of(" ".join(words[: -1 if is_typed else None]).strip("'\""))
        )
        if default is not None:
            defaults[names[-1]] = default.strip("'\"")
    return names, defaults


def read_gdf(text: bytes, options: Options) -> Edges:
    listing, section = Listing(options), ""
    names: list[str] = []
    for line, row in enumerate(text.decode().split("\n"), start=1):
        if start := _SECTION.match(row):
            section, (names, defaults) = (
                start[1].lower(),
                _columns(row[start.end() :], listing),
            )
            if section == "node":
                listing.node_defaults = defaults
            else:
                listing.defaults = defaults
                listing.directed = defaults.get("directed", "").lower() == "true"
        elif row.strip(", \t") and not row.startswith("# "):
            fields = list(_fields(row, line))
            if not section or any(fields[len(names) :]):
                raise at_line(line, f"expected {len(names) or 'nodedef>, not'} fields.")
            _add(listing, section, line, fields, names)
    if section != "edge":
        raise at_line(line, "the file is cut off before any edgedef>.")
    return listing.finish("GDF")


def _add(
    listing: Listing, section: str, line: int, fields: list[str], names: list[str]
) -> None:
    values = {name: text for name, text in zip(names, fields, strict=False) if text}
    if section == "node":
        listing.add_node(
            line,
            {key: values[key] for key in names[1:] if key in values and key != "name"}
            | {"id": fields[0]},
        )
        return
    ends = [values.get(name) for name in ("node1", "node2")]
    source, target = ends if all(ends) else [*fields, ""][:2]
    if not source or not target:
        raise at_line(line, "an end of the edge is empty.")
    listing.declare(source)
    listing.declare(target)
    directed = _DIRECTED.get(values.get("directed", "").lower())
    listing.add_edge(line, values | {"source": source, "target": target}, directed)
