"""Measures the distinct solutions a second of another sampler, from loading the formula on.

Usage: sampler.py cmsgen|unigen SECONDS FORMULA_FILE RESULT_FILE

The formula is JSON: [clauses, shown variables]. The result goes to a file because the samplers
print on standard output.
"""

from __future__ import annotations

import importlib
import json
import sys
import time
from pathlib import Path


def cmsgen(clauses: list[list[int]], shown: list[int], seconds: float) -> float:
    module = importlib.import_module("pycmsgen")
    started = time.perf_counter()
    solver = module.Solver(seed=1)
    for clause in clauses:
        solver.add_clause(clause)
    seen = set()
    while time.perf_counter() - started < seconds:
        solver.solve()
        model = solver.get_model()
        seen.add(tuple(model[variable - 1] for variable in shown))
    return len(seen) / (time.perf_counter() - started)


def unigen(clauses: list[list[int]], shown: list[int], seconds: float) -> float:
    """An object samples only once, so this asks for more until one call lasts long enough."""
    module = importlib.import_module("pyunigen")
    wanted = 25
    while True:
        started = time.perf_counter()
        sampler = module.Sampler(seed=1)
        for clause in clauses:
            sampler.add_clause(clause)
        _, _, drawn = sampler.sample(num=wanted, sampling_set=shown)
        taken = time.perf_counter() - started
        if taken >= seconds:
            return len(set(map(tuple, drawn))) / taken
        wanted = int(wanted * max(2, 1.2 * seconds / taken))


def main() -> None:
    name, seconds, formula, result = sys.argv[1:]
    clauses, shown = json.loads(Path(formula).read_bytes())
    measure = {"cmsgen": cmsgen, "unigen": unigen}[name]
    Path(result).write_text(str(measure(clauses, shown, float(seconds))))


if __name__ == "__main__":
    main()
