"""What the kernels recorded, as Asunder's ``history``."""

from __future__ import annotations

from typing import Any

import numpy as np

from mocd._pricing.steps import REASONS_NOT_TO_SPLIT, SPLIT_APPLIED

SEED_TYPES = "current", "singleton", "perturbed"

Entry = dict[str, Any]


def history_of(
    passes: list[tuple[Any, ...]], rounds: np.ndarray, bests: np.ndarray, initial: float
) -> list[Entry]:
    """Return a dict for each restart that ran. Scores come less ``initial``."""
    by_round = _passes_by_round(passes, initial)
    history = []
    for restart in np.flatnonzero(rounds[:, 0, 1]).tolist():
        ends = rounds[restart, rounds[restart, :, 1] > 0].tolist()
        entries, best = [], -np.inf
        for index, (gain, n_communities) in enumerate(ends):
            its_passes, best = by_round[restart, index], max(best, initial + gain)
            entries.append(
                {
                    "round": index,
                    "passes": its_passes,
                    "start_score": its_passes[0]["score_before"],
                    "end_score": initial + gain,
                    "best_restart_score_so_far": best,
                    "n_communities_end": int(n_communities),
                    "n_passes": len(its_passes),
                    "reduced_cost": initial + gain,
                }
            )
        history.append(
            {
                "restart": restart,
                "seed_type": SEED_TYPES[min(restart, 2)],
                "rounds": entries,
                "restart_best_reduced_cost": best,
                "restart_best_n_communities": int(bests[restart].max()) + 1,
            }
        )
    return history


def _passes_by_round(
    passes: list[tuple[Any, ...]], initial: float
) -> dict[tuple[int, int], list[Entry]]:
    by_round: dict[tuple[int, int], list[Entry]] = {}
    for row in passes:
        before, swept, after, restart, index, n_steps, n_moves, n_losing = row[:8]
        n_merges, outcome, community, new_size = row[8:]
        entries = by_round.setdefault((restart, index), [])
        entries.append(
            {
                "pass": len(entries),
                "score_before": initial + before,
                "score_after": initial + after,
                "improved": after > before,
                "tabu": {
                    "n_steps": n_steps,
                    "n_moves": n_moves,
                    "n_non_improving_moves": n_losing,
                    "best_score_after_sweep": initial + swept,
                },
                "merge_count": n_merges,
                "split_applied": outcome == SPLIT_APPLIED,
                "split_meta": _split_meta(outcome, community, new_size),
            }
        )
    return by_round


def _split_meta(outcome: int, community: int, new_size: int) -> Entry:
    if outcome == SPLIT_APPLIED:
        return {"split_comm": community, "new_size": new_size}
    reason = REASONS_NOT_TO_SPLIT.get(outcome)
    return {"reason": reason} if reason else {}
