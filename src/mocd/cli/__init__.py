"""The ``mocd`` command."""

from mocd.cli._main import main

__all__ = ["main"]
