"""Names that differ in ways that a reader cannot see."""

from unicodedata import normalize

import numpy as np

from mocd._utils import warn


def tidied(nodes: list[str], ends: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Join the names that differ only in quoting, or in no-break spaces around them."""
    joined = "".join(nodes)
    is_padded = " " in joined and any(name != name.strip() for name in nodes)
    if joined.isascii() and '"' not in joined and not is_padded:
        return nodes, ends
    number: dict[str, int] = {}
    numbers = [number.setdefault(name.strip("\xa0"), len(number)) for name in nodes]
    seen: dict[str, str] = {}
    for name in number:
        twin = seen.setdefault(normalize("NFKC", name).strip(), name)
        if twin != name:
            message = f"{twin!a} and {name!a} look alike, but were read as two nodes."
            warn(message)
            break
    return list(number), np.array(numbers, dtype=np.int32)[ends]
