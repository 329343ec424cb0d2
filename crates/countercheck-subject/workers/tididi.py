from pathlib import Path

import tididi_cnf


def run(cnf: str) -> str:
    answer = tididi_cnf.count(Path(cnf).read_text())
    status = "SATISFIABLE" if answer.satisfiable else "UNSATISFIABLE"
    kind = "double float" if isinstance(answer.count, float) else "arb frac"
    return f"s {status}\nc s exact {kind} {answer.count}"
