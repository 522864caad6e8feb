"""The README's chart, which is drawn from the rows of ``time_by_size``."""

from __future__ import annotations

from pathlib import Path

from benchmarks.measuring import Row

# The column, its words in the chart, and how its line is drawn.
LINES = (
    ("pymocd", "pymocd: a front, 2 threads", "#999999", ":"),
    ("Leiden", "igraph's Leiden: one scale, 1 thread", "#D55E00", "-"),
    ("HPMOCD(n_threads=1)", "mocd: every scale, 1 thread", "#0072B2", "--"),
    ("HPMOCD", "mocd: every scale, 2 threads", "#0072B2", "-"),
    ("PLM", "NetworKit's PLM: one scale, 2 threads", "#E69F00", "-"),
    ("Louvain", "mocd's Louvain: one scale, 2 threads", "#56B4E9", "-"),
)


def draw_time_by_size(rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.2), layout="constrained")
    ax = figure.subplots()
    for column, label, color, style in LINES:
        timed = [row for row in rows if column in row]
        sizes = [int(row["nodes"].replace(",", "")) for row in timed]
        seconds = [float(row[column]) for row in timed]
        ax.loglog(sizes, seconds, style, color=color, marker="o", ms=4, label=label)
    ax.set(xlabel="nodes of a generated graph, of mean degree 20", ylabel="seconds")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=100)
