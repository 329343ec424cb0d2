from pathlib import Path

import vitri


def run(cnf: str, reduced: str) -> str:
    result = vitri.prepare(Path(cnf).read_bytes(), vtree="balanced")
    lift = result.summary["lift"]
    above, below = lift["weight_lift"].split("/")
    factor = f"{int(above) << lift['count_lift_pow2']}/{below}"
    Path(reduced).write_text(f"{result.reduced_cnf}c MUST MULTIPLY BY {factor} 0\n")
    return f"c o {result.status}"
