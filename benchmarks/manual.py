"""The manual holds its tables itself, since a code host shows no included file."""

from __future__ import annotations

import re
from pathlib import Path
from textwrap import indent


def put_table(manual: Path, name: str, table: str) -> None:
    """Replace the table whose caption names it, on whichever page that stands."""
    block = re.compile(rf"(?m)^(\.\. table:: .*--only {name}``.*\n\n)(?:   .*\n)*")
    for page in manual.glob("*.rst"):
        text = page.read_text(encoding="utf-8")
        if found := block.search(text):
            body = indent(table.strip("\n"), "   ") + "\n"
            text = text[: found.end(1)] + body + text[found.end() :]
            page.write_text(text, encoding="utf-8")
            return
    raise ValueError(f"No page in {manual} has a table for {name}.")
