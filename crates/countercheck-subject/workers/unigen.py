from __future__ import annotations

import pyunigen


def run(
    variables: int,
    clauses: list[list[int]],
    projection: list[int] | None,
    weights: None,
    seed: int,
    samples: int,
) -> str:
    sampler = pyunigen.Sampler(seed=seed)
    for clause in clauses:
        sampler.add_clause(clause)
    # There is no call that declares variables; a tautology on the last one does it.
    if variables:
        sampler.add_clause([variables, -variables])
    shown = list(range(1, variables + 1)) if projection is None else projection
    _, _, drawn = sampler.sample(num=samples, sampling_set=shown)
    return "\n".join(["s SATISFIABLE", *(" ".join(map(str, [*sample, 0])) for sample in drawn)])
