"""XML as a stream of elements, without namespaces and without entities."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from mocd.io._limits import check_nesting
from mocd.io._values import at_line


@dataclass
class Element:
    tag: str
    line: int
    attributes: dict[str, str]
    parent: Element | None
    data: dict[str, str] = field(default_factory=dict)  # what its children say of it
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def ancestor(self, *tags: str) -> Element | None:
        """Return the nearest element around this one that has one of the tags."""
        element = self.parent
        while element is not None and element.tag not in tags:
            element = element.parent
        return element


def walk(text: bytes, visit: Callable[[Element, Element], None]) -> None:
    """Call ``visit(element, parent)`` as each element closes."""
    parser = expat.ParserCreate("utf-8")
    stack = [Element("", 1, {}, None)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber
        stack.append(Element(tag.rpartition(":")[2], line, attributes, stack[-1]))
        check_nesting(len(stack), line)

    def characters(data: str) -> None:
        if stack[-1].pieces or not data.isspace():
            stack[-1].pieces.append(data)

    def refuse_entity(name: str, *_: Any) -> None:
        cause = f"the XML entity {name!r} is refused: entities are never expanded."
        raise at_line(parser.CurrentLineNumber, cause)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: visit(stack.pop(), stack[-1])
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    content = text.lstrip()
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        is_cut = error.lineno > content.rstrip().count(b"\n") and len(stack) > 1
        cause = expat.ErrorString(error.code) + (
            "; is the file cut off?" if is_cut else "."
        )
        raise at_line(error.lineno, f"bad XML: {cause}") from None
