"""Nodes and links in JSON: D3, networkx, Cytoscape and their like."""

from __future__ import annotations

import json
import re
from typing import Any

from mocd._graph import Edges
from mocd._utils import spelled
from mocd.io._formats._listing import Attributes, Listing
from mocd.io._options import Options
from mocd.io._values import at_line

OPENING = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{\]])')
Entry = dict[str, Any]


def read_json(text: bytes, options: Options) -> Edges:
    try:
        document = json.loads(text)
        nodes, links, directed = _parts(document)
        listing = Listing(options)
        listing.directed = directed
        _fill(listing, nodes, [_with_ends(link, options) for link in links])
        return listing.finish("JSON")
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(error.doc.rstrip())
        cause = f"bad JSON: {error.msg}" + ("; is the file cut off?" if is_cut else ".")
        raise at_line(error.lineno, cause) from None
    except RecursionError:
        raise ValueError("its JSON is past the limit on nesting.") from None
    except ValueError as error:
        # Entries are counted, since the parser does not tell their lines.
        raise ValueError(re.sub(r"^line (\d+)", r"entry \1", str(error))) from None


def _parts(document: Any) -> tuple[list[Entry] | None, list[Entry], bool | None]:
    """Return the nodes if it lists them, the links, and whether those are directed."""
    outer = document
    if isinstance(document, dict) and not {"links", "edges", "nodes"} & set(document):
        document = document.get("elements", document.get("graph", document))
    if isinstance(document, list):
        entries = _entries(document)
        if document and all(isinstance(e, dict) and "data" in e for e in document):
            nodes = [entry for entry in entries if "source" not in entry]
            return nodes, [entry for entry in entries if "source" in entry], None
        return None, entries, None
    outer = outer if isinstance(outer, dict) else {}
    keys = list(document) if isinstance(document, dict) else []
    key = next((key for key in ("links", "edges", "adjacency") if key in keys), None)
    if key is None:
        raise ValueError(
            f"it is JSON with the keys {keys[:8]}, but a graph needs 'links', 'edges' "
            "or 'elements'."
        )
    listed = _entries(document["nodes"]) if "nodes" in keys else None
    flag = document.get("directed", outer.get("directed"))
    directed = flag if isinstance(flag, bool) else None
    if key == "adjacency":
        links = _links_of_lists(listed or [], document[key])
        return listed, _each_once(links) if directed is False else links, directed
    return listed, _entries(document[key]), directed


def _entries(items: Any) -> list[Entry]:
    if isinstance(items, dict):
        named = zip(items, _entries(list(items.values())), strict=True)
        return [{"id": name} | entry for name, entry in named]
    if not isinstance(items, list):
        raise ValueError(f"expected a JSON list, found {str(items)[:40]!r}.")
    return list(map(_entry, items))


def _entry(item: Any) -> Entry:
    if isinstance(item, list) and len(item) in (3, 4) and isinstance(item[-1], dict):
        return item[-1] | {"source": item[0], "target": item[1]}  # edges(data=True)
    if isinstance(item, list) and len(item) in (2, 3):
        return dict(zip(("source", "target", "weight"), item, strict=False))
    if not isinstance(item, dict):
        return {"id": item}
    for key in "data", "attributes", "metadata":
        if isinstance(item.get(key), dict):
            item = item[key] | item
    return item


def _links_of_lists(nodes: list[Entry], lists: Any) -> list[Entry]:
    if not isinstance(lists, list) or len(lists) != len(nodes):
        raise ValueError("its JSON needs one list of 'adjacency' for each node.")
    return [
        link | {"source": node.get("id"), "target": link.get("id")}
        for node, links in zip(nodes, lists, strict=True)
        for link in _entries(links)
    ]


def _each_once(links: list[Entry]) -> list[Entry]:
    """An undirected graph's lists name each edge from both of its ends."""
    pairs = [(_text(link["source"]), _text(link["target"])) for link in links]
    listed = set(pairs)
    rows = zip(links, pairs, strict=True)
    return [link for link, (a, b) in rows if a <= b or (b, a) not in listed]


def _with_ends(link: Entry, options: Options) -> Entry:
    ends = {}
    for role, given, other in (
        ("source", options.source, "from"),
        ("target", options.target, "to"),
    ):
        end = link.get(str(given)) if given else link.get(role, link.get(other))
        # D3 replaces an end by its node when it lays the graph out.
        if isinstance(end, dict):
            end = end.get("id", end.get("index", end.get("name")))
        ends[role] = int(end) if isinstance(end, float) and end.is_integer() else end
    return link | ends


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _attributes(entry: Entry, listing: Listing) -> Attributes:
    """Of two keys that differ only in case, the one in lower case counts."""
    plain = [item for item in entry.items() if not isinstance(item[1], dict | None)]
    plain.sort(key=lambda item: item[0].islower())
    return {listing.key_of(key): _text(value) for key, value in plain}


def _fill(listing: Listing, nodes: list[Entry] | None, links: list[Entry]) -> None:
    ends = [link[role] for link in links for role in ("source", "target")]
    if None in ends:
        raise ValueError(
            f"link {ends.index(None) // 2 + 1} of its JSON has no ends: set "
            f"{spelled('source')} and {spelled('target')} to their keys."
        )
    if nodes is None:
        for end in ends:
            listing.declare(_text(end))
    else:
        ids = _ids(nodes, ends)
        for place, (node, name) in enumerate(zip(nodes, ids, strict=True), start=1):
            attributes = _attributes(node, listing)
            attributes.setdefault("name", attributes.get("id", ""))
            attributes = {key: text.strip() for key, text in attributes.items()}
            listing.add_node(place, attributes | {"id": name})
    for place, link in enumerate(links, start=1):
        listing.add_edge(place, _attributes(link, listing))


def _ids(nodes: list[Entry], ends: list[Any]) -> list[str]:
    """Return what the links call each node: a field of it, or its position."""
    wanted, positions = set(map(_text, ends)), list(map(str, range(len(nodes))))
    are_numbers = all(type(end) is int for end in ends)
    # A number is an id or a position, but hardly ever a name.
    keys = ["id", "key"] + ([] if are_numbers else ["name", "label"])
    choices = [
        [_text(n[key]) for n in nodes] for key in keys if all(key in n for n in nodes)
    ]
    # One dangling link must not turn all ids into positions.
    n_known = max((len(wanted.intersection(ids)) for ids in choices), default=0)
    if not choices or 2 * n_known <= len(wanted) or "0" in wanted - {*choices[0]}:
        choices.append(positions)
    fitting = (
        ids for ids in choices if wanted <= set(ids) and len(set(ids)) == len(ids)
    )
    return next(fitting, choices[0])
