"""Reading graphs from files: one module a format, and one that recognises them."""

from mocd.io._read import read_graph

__all__ = ["read_graph"]
