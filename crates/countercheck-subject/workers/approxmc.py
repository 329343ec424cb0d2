from __future__ import annotations

import pyapproxmc


def run(
    variables: int,
    clauses: list[list[int]],
    projection: list[int] | None,
    weights: None,
    seed: int,
    epsilon: float,
    delta: float,
) -> str:
    counter = pyapproxmc.Counter(seed=seed, epsilon=epsilon, delta=delta)
    for clause in clauses:
        counter.add_clause(clause)
    # There is no call that declares variables; a tautology on the last one does it.
    if variables and not any(variables in map(abs, clause) for clause in clauses):
        counter.add_clause([variables, -variables])
    cells, hashes = counter.count(
        list(range(1, variables + 1)) if projection is None else projection
    )
    return f"s mc {cells * 2**hashes}"
