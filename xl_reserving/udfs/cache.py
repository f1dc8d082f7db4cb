"""Caching simulations, since several cells often ask for parts of the same seeded one."""

import pickle
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def cached(method: Callable[..., _Result], results: int) -> Callable[..., _Result]:
    """Wrap a method to keep its latest few results, which callers must not change."""

    @lru_cache(maxsize=results)
    def run(arguments: bytes) -> _Result:
        return method(*pickle.loads(arguments))

    def lookup(*arguments: Any) -> _Result:
        return run(pickle.dumps(arguments))  # arrays cannot be keys themselves

    return lookup
