"""Store what the installed mocd offers and writes: ``python store.py FOLDER``.

Run it once for each release, with that release installed, and commit the folder.
"""

import inspect
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import mocd
import mocd.cli
import mocd.io

FITTED = "labels_", "n_clusters_", "modularity_"
OF_SOME_MODELS = (
    *("row_labels_", "column_labels_", "hierarchy_", "feature_weight_", "changed_"),
    *("nodes_", "times_", "coupling_", "resolution_"),
)
OF_A_FRONT = "labels", "objectives", "n_clusters", "modularity", "saving", "switches"
FLAGS = {
    "communities.csv": "-o",
    "communities.json": "-o",
    "communities.graphml": "-o",
    "communities.gexf": "-o",
    "communities.parquet": "-o",
    "hierarchy.csv": "--hierarchy",
    "front.csv": "--front",
    "front.json": "--front",
}


def write_edges(path):
    """Three weighted groups, with a self-loop and names that need escaping."""
    rng = np.random.default_rng(0)
    names = ["=sum", "Zoë", "007", *(f"n{number}" for number in range(21))]
    lines = ["source,target,weight", "n1,n1,2"]
    for one, other in zip(*np.triu_indices(len(names), 1), strict=True):
        if rng.random() < (0.7 if one // 8 == other // 8 else 0.05):
            lines.append(f"{names[one]},{names[other]},{rng.integers(1, 5)}")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_timed_edges(path):
    """Three cliques, of which two merge at time 4."""
    lines = ["source,target,time"]
    for time in range(8):
        groups = np.arange(18) // 6
        groups = groups.clip(1) if time >= 4 else groups
        pairs = np.argwhere(np.triu(groups[:, None] == groups, 1))
        lines += [f"{one},{other},{time}" for one, other in [*pairs, (0, 17)]]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def objects_to_pickle(graph):
    names = "HPMOCD", "PRISM", "MOCDPSO", "Louvain", "ReducedCostSearch"
    stored = {name.lower(): getattr(mocd, name)(random_state=0) for name in names}
    stored["mocdpso"].set_params(archive_size=12)
    for model in stored.values():
        model.fit(graph)
    rows = np.random.default_rng(0).normal(size=(24, 16))
    rows[:12] += 5
    neighbors = mocd.HPMOCD(affinity="nearest_neighbors", n_neighbors=5, random_state=0)
    front = stored["hpmocd"].pareto_front_
    stored |= models_of_each_kind(graph) | models_that_know_more(graph)
    return stored | {
        "neighbors": neighbors.fit(rows),
        "unfitted": mocd.HPMOCD(30, init=front, selection="modularity"),
        "front": front,
        "member": front.select(),
        "graph": graph,
    }


def models_of_each_kind(graph):
    """With the graph of each, under the model's name and ``_graph``."""
    matrix, nodes = graph.adjacency.toarray(), graph.nodes
    groups = mocd.Louvain(random_state=0).fit_predict(graph)
    signs = np.where(groups[:, None] == groups, 1, -1)
    layers = [graph, mocd.Graph(np.sign(matrix), nodes=nodes)]
    graphs = {
        "directed": mocd.Graph(matrix + np.triu(matrix), nodes=nodes, directed=True),
        "signed": mocd.Graph(matrix * signs, nodes=nodes, signed=True),
        "two_mode": mocd.Graph.from_biadjacency(matrix[::2]),
        "layers": mocd.Graph.from_layers(layers, [2, 1]),
    }
    stored = {f"{kind}_graph": each for kind, each in graphs.items()}
    for kind, each in graphs.items():
        stored[kind] = mocd.HPMOCD(20, random_state=0).fit(each)
        stored[f"{kind}_louvain"] = mocd.Louvain(random_state=0).fit(each)
    sizes = {"min_community_size": 3, "max_community_size": 9, "random_state": 0}
    fixed = {"n0": "a", "n20": "a", "n1": "b"}
    rows = mocd.Louvain(affinity="biadjacency", random_state=0)
    return stored | {
        "rows": rows.fit(matrix[::2]),
        "constant": mocd.HPMOCD(20, null_model="constant", random_state=0).fit(graph),
        "constrained": mocd.HPMOCD(**sizes).fit(graph, fixed=fixed),
        "constrained_louvain": mocd.Louvain(**sizes).fit(graph, fixed=fixed),
    }


def models_that_know_more(graph):
    """Those with features, and those that followed a change."""
    groups = mocd.Louvain(random_state=0).fit_predict(graph)
    table = {"team": np.array(list("abcdef"))[groups], "age": 30.0 + 9 * groups}
    attributed = mocd.Graph(graph, attributes=pd.DataFrame(table, graph.nodes))
    matrix = graph.adjacency.toarray()
    matrix[0, -1] = matrix[-1, 0] = 30
    changed = mocd.Graph(matrix, nodes=graph.nodes)
    return {
        "attributed": attributed,
        "features": mocd.HPMOCD(20, random_state=0).fit(attributed, features=[*table]),
        "updated": mocd.HPMOCD(20, random_state=0).fit(graph).update(changed),
        "updated_louvain": mocd.Louvain(random_state=0).fit(graph).update(changed),
    }


def models_of_files(edges, timed):
    import dask.dataframe

    temporal = mocd.TemporalHPMOCD(random_state=0)
    temporal.fit(mocd.read_snapshots(timed, time="time"))
    parts = dask.dataframe.from_pandas(pd.read_csv(edges), 2)
    return {
        "temporal": temporal,
        "temporal_front": temporal.pareto_front_,
        "temporal_member": temporal.pareto_front_.select(),
        "dask": mocd.DaskHPMOCD(max_edges_in_memory=50, random_state=0).fit(parts),
    }


def plain_values(stored, names):
    held = (name for name in names if hasattr(stored, name))
    return {name: np.array(getattr(stored, name)).tolist() for name in held}


def values_of(stored):
    """Reading these also fills the caches, which users' pickles may hold too."""
    if isinstance(stored, mocd.Graph):
        values = {"nodes": list(stored.nodes), "n_edges": stored.n_edges}
        return values | {"adjacency": stored.adjacency.toarray().tolist()}
    if hasattr(stored, "labels"):
        return plain_values(stored, OF_A_FRONT)
    if not hasattr(stored, "labels_"):
        return {"population_size": stored.population_size}
    values = plain_values(stored, [*FITTED, *OF_SOME_MODELS])
    if hasattr(stored, "pareto_front_"):
        values["pareto_front_"] = values_of(stored.pareto_front_)
    return values


def public_objects():
    yield from [("mocd.io.read_graph", mocd.io.read_graph)]
    yield from [("mocd.cli.main", mocd.cli.main)]
    for module in mocd, mocd.metrics, mocd.plot, mocd.reduced_cost, mocd.tl:
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value):
                yield f"{module.__name__}.{name}", value
            for owner in value.__mro__ if inspect.isclass(value) else ():
                for part in vars(owner) if owner.__module__.startswith("mocd") else ():
                    if not part.startswith(("_", "set_")):
                        yield f"mocd.{name}.{part}", getattr(value, part)


def signature_of(value):
    if not callable(value):
        return None
    parameters = inspect.signature(value).parameters.values()
    return [[p.name, p.kind.name, p.default is p.empty] for p in parameters]


def main(folder):
    folder.mkdir()
    edges, timed = folder / "edges.csv", folder / "timed.csv"
    write_edges(edges)
    write_timed_edges(timed)
    graph = mocd.read_graph(edges)
    stored = objects_to_pickle(graph) | models_of_files(edges, timed)
    expected = {
        "modularity_of_communities": stored["hpmocd"].modularity_,
        "pickles": {name: values_of(value) for name, value in stored.items()},
    }
    for name, value in stored.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
    sure = ["--confidence", "-o", str(folder / "confidence.csv")]
    mocd.cli.main(["detect", str(edges), *sure])
    for name, flag in FLAGS.items():
        mocd.cli.main(["detect", str(edges), flag, str(folder / name)])
    flags = ["-o", str(folder / "timed_communities.csv")]
    flags += ["--events", str(folder / "events.csv")]
    mocd.cli.main(["detect", str(timed), "--time", "time", *flags])
    signatures = {name: signature_of(value) for name, value in public_objects()}
    for name, content in ("expected", expected), ("signatures", signatures):
        (folder / f"{name}.json").write_text(json.dumps(content) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
