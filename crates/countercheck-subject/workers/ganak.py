from __future__ import annotations

import pyganak


def run(
    variables: int,
    clauses: list[list[int]],
    projection: list[int] | None,
    weights: list[tuple[int, float]] | None,
    seed: int,
) -> str:
    counter = (pyganak.Counter if weights is None else pyganak.WeightedCounter)(seed=seed)
    counter.new_vars(variables)
    for clause in clauses:
        counter.add_clause(clause)
    if projection is not None:
        counter.set_sampling_set(projection)
    for literal, weight in weights or []:
        counter.set_lit_weight(literal, weight)
    return f"s {'mc' if weights is None else 'wmc'} {counter.count()}"
