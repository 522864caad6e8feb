"""Whether a seed gives the same result in every build."""

from __future__ import annotations

import json
from pathlib import Path

from platforms.targets import Target
from platforms.wheels import run_python
from platforms.workshop import say

# Other libraries' linear algebra makes their graphs, and it rounds by the processor.
_MAY_DIFFER = {"features", "categories", "rows", "whole rows"}
Checksums = dict[str, dict[str, str]]


def seeded_fits(target: Target) -> Checksums:
    say(f"{target.name}: seeded fits")
    printed = run_python(target, Path(__file__).with_name("seeded_fits.py"))
    return json.loads(printed.splitlines()[-1])


def agrees(name: str, fits: Checksums, reference: Checksums) -> bool:
    """List the fits that differ from the Linux wheel's; say whether they all may."""
    differing = [case for case in reference if fits[case] != reference[case]]
    for case in differing:
        parts = (key for key in fits[case] if fits[case][key] != reference[case][key])
        print(f"{case}: other {', '.join(parts)}")
    say(f"{name}: {len(fits) - len(differing)} of {len(fits)} fits are as on linux")
    return all(not _MAY_DIFFER.isdisjoint(case.split(", ")) for case in differing)
