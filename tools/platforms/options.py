"""The options that both commands have."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from platforms.workshop import PROJECT, Workshop


def parser_with_workshop(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--python",
        default="{}.{}".format(*sys.version_info),
        metavar="X.Y",
        help="the version to build for; %(default)s by default",
    )
    parser.add_argument(
        "--work",
        type=Path,
        default=PROJECT / "build" / "platforms",
        metavar="FOLDER",
        help="keeps compilers and builds for the next run; build/platforms by default",
    )
    return parser


def workshop_of(arguments: argparse.Namespace) -> Workshop:
    return Workshop(arguments.work.resolve(), arguments.python)
