"""Whether a seed gives the same result in every build, and in the same time."""

from __future__ import annotations

import json
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from platforms.targets import Target
from platforms.wheels import run_python
from platforms.workshop import say

# Other libraries' linear algebra makes their graphs, and it rounds by the processor.
_MAY_DIFFER = {"features", "categories", "rows", "whole rows"}
Checksums = dict[str, dict[str, str]]
ROUNDS, SLOWEST = 5, 1.05


def _printed_by(script: str, target: Target) -> Any:
    printed = run_python(target, Path(__file__).with_name(script))
    return json.loads(printed.splitlines()[-1])


def seeded_fits(target: Target) -> Checksums:
    say(f"{target.name}: seeded fits")
    return _printed_by("seeded_fits.py", target)


def agrees(name: str, fits: Checksums, reference: Checksums) -> bool:
    """List the fits that differ from the Linux wheel's; say whether they all may."""
    differing = [case for case in reference if fits[case] != reference[case]]
    for case in differing:
        parts = (key for key in fits[case] if fits[case][key] != reference[case][key])
        print(f"{case}: other {', '.join(parts)}")
    say(f"{name}: {len(fits) - len(differing)} of {len(fits)} fits are as on linux")
    return all(not _MAY_DIFFER.isdisjoint(case.split(", ")) for case in differing)


def is_as_fast(wheel: Target, local: Target) -> bool:
    """They take turns, since the machine's own speed drifts."""
    rounds = [
        [_printed_by("timed_fits.py", target) for target in (wheel, local)]
        for _ in range(ROUNDS)
    ]
    ratios = {
        case: median(ours[case] / theirs[case] for ours, theirs in rounds)
        for case in rounds[0][0]
    }
    for case, ratio in ratios.items():
        print(f"{case}: {ratio:.2f}")
    mean = geometric_mean(ratios.values())
    say(f"{wheel.name}: fits take {mean:.2f} of the time of a local build")
    return mean <= SLOWEST
