from __future__ import annotations

import pycmsgen


def run(
    variables: int,
    clauses: list[list[int]],
    projection: list[int] | None,
    weights: None,
    seed: int,
    samples: int,
) -> str:
    solver = pycmsgen.Solver(seed=seed)
    for clause in clauses:
        solver.add_clause(clause)
    # There is no call that declares variables; a tautology on the last one does it.
    if variables:
        solver.add_clause([variables, -variables])
    shown = set(range(1, variables + 1) if projection is None else projection)
    lines = ["s SATISFIABLE"]
    for _ in range(samples):
        if not solver.solve()[0]:
            return "s UNSATISFIABLE"
        sample = [literal for literal in solver.get_model() if abs(literal) in shown]
        lines.append(" ".join(map(str, [*sample, 0])))
    return "\n".join(lines)
