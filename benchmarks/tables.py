"""Every table, by the name in its caption and in the order of the manual."""

from benchmarks import (
    cluster,
    column_generation,
    constraints,
    costs,
    evidence,
    features,
    hierarchy,
    hierarchy_updates,
    integrations,
    kinds,
    leiden,
    louvain,
    new_rows,
    overlap,
    pick,
    pricing,
    scale,
    searches,
    temporal,
    threads,
    updates,
)

HEADLINES = "beside_leiden", "pick", "kinds_speed"
TABLES = {
    table.__name__: table
    for table in (
        leiden.beside_leiden,
        scale.time_by_size,
        leiden.records,
        pick.pick,
        kinds.kinds_speed,
        kinds.kinds_quality,
        features.features,
        temporal.temporal,
        constraints.constraints,
        searches.searches,
        louvain.louvain,
        integrations.integrations,
        costs.costs,
        evidence.noise,
        evidence.planted_in_noise,
        evidence.valleys,
        overlap.overlap,
        new_rows.new_rows,
        hierarchy.hierarchy,
        hierarchy_updates.hierarchy_updates,
        updates.updates,
        threads.threads,
        scale.large_inputs,
        cluster.dask_quality,
        cluster.dask_scale,
        pricing.pricing,
        column_generation.pricing_rounds,
    )
}
