"""What networkx asks of mocd's backend on every import of networkx.

It lies outside the package, so that answering imports nothing.
"""

_FUNCTIONS = (
    "leiden_communities",
    "leiden_partitions",
    "louvain_communities",
    "louvain_partitions",
    "modularity",
)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "mocd",
        "project": "mocd",
        "package": "mocd",
        "short_summary": "Fast community detection on the CPU.",
        "functions": {name: {} for name in _FUNCTIONS},
    }
