"""Side-by-side measurements of mocd and its peers: ``python -m benchmarks``."""
