"""Counts each formula of a JSON file with pyganak, and does nothing else.

Usage: worker.py FILE, which holds a list of [variables, clauses, projection].
"""

import json
import sys
from pathlib import Path

import pyganak


def main() -> None:
    for variables, clauses, projection in json.loads(Path(sys.argv[1]).read_bytes()):
        counter = pyganak.Counter(seed=1)
        counter.new_vars(variables)
        for clause in clauses:
            counter.add_clause(clause)
        counter.set_sampling_set(projection)
        counter.count()


if __name__ == "__main__":
    main()
