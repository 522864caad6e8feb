"""Write the table of what each estimator offers into ``doc/choosing.rst``."""

import re
from pathlib import Path

from mocd._fit.capabilities import CAPABILITIES, ESTIMATORS, Capability

PAGE = Path(__file__).parents[1] / "doc" / "choosing.rst"
TABLE = re.compile(r"(?m)^\.\. csv-table::\n(?:(?:   .*)?\n)*?(?=^\S)")


def row_of(capability: Capability) -> str:
    names = ", ".join(f"``{name}``" for name in capability.names)
    words = capability.words + (f" ({names})" if names else "")
    cells = dict.fromkeys(capability.estimators, "yes")
    cells |= dict.fromkeys(capability.if_in_memory, "if it fits")
    return ", ".join([f'"{words}"', *(cells.get(name, "no") for name in ESTIMATORS)])


def table() -> str:
    rows = "".join(f"   {row_of(each)}\n" for each in CAPABILITIES.values())
    return f".. csv-table::\n   :header: It offers, {', '.join(ESTIMATORS)}\n\n{rows}\n"


if __name__ == "__main__":
    PAGE.write_text(TABLE.sub(table(), PAGE.read_text("utf-8")), "utf-8")
