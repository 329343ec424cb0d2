import py_d4


def run(cnf: str) -> str:
    return f"s mc {py_d4.Solver(cnf).count().getResult()}"
