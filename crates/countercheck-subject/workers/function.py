from __future__ import annotations

import inspect
import numbers
from collections.abc import Callable
from typing import Any


def adapt(count: Callable[..., Any]) -> Callable[..., str]:
    """Makes a worker's `run` of a function that takes some of its arguments by name."""
    wanted = inspect.signature(count).parameters

    def run(variables: int, weights: list[tuple[int, float]] | None, **others: object) -> str:
        given: dict[str, Any] = {"variables": variables, **others}
        if weights is not None:
            every = range(1, variables + 1)
            given["weights"] = {sign * var: 1.0 for var in every for sign in (1, -1)}
            given["weights"].update(weights)
        given = {name: value for name, value in given.items() if value is not None}
        if lacked := ({"projection", "weights"} & given.keys()) - wanted.keys():
            raise TypeError(f"{count.__name__} has no parameter `{lacked.pop()}`")
        given = {"projection": None, "weights": None} | given
        answer = count(**{name: value for name, value in given.items() if name in wanted})
        if answer is None:
            return "s UNKNOWN"
        if weights is None and isinstance(answer, numbers.Integral):
            return f"c s exact arb int {answer}"
        return f"c s exact double float {float(answer)!r}"

    return run
