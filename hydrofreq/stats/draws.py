"""Random samples that depend on (n, draws, seed) alone, and the cache of tables made from them.

Every station with n years sees the same draws, so one table serves them all, and no result depends
on which other stations were analysed or in what order.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import wraps
from threading import RLock
from typing import ParamSpec

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.stats.arrays import Array, frozen

P = ParamSpec("P")

CACHE_BYTES = 120_000_000
_BLOCK_VALUES, _PART_VALUES = 2**15, 2_000_000

# In order of last use.
_tables: dict[Hashable, Array] = {}
_lock = RLock()


def cached(function: Callable[P, Array]) -> Callable[P, Array]:
    """Keep results in the shared cache, from which the least recently used are dropped."""

    @wraps(function)
    def look_up(*args: P.args, **kwargs: P.kwargs) -> Array:
        key = (function, args, tuple(kwargs.items()))
        with _lock:
            if key in _tables:
                _tables[key] = _tables.pop(key)
                return _tables[key]
            table = _tables[key] = frozen(function(*args, **kwargs))
            _drop_oldest_tables()
            return table

    return look_up


def _drop_oldest_tables() -> None:
    """Drop the least recently used tables until the rest fit within `CACHE_BYTES`."""
    held = sum(table.nbytes for table in _tables.values())
    while held > CACHE_BYTES:
        held -= _tables.pop(next(iter(_tables))).nbytes


def clear_cache() -> None:
    """Forget every cached table."""
    with _lock:
        _tables.clear()


@dataclass(frozen=True)
class Draws:
    """`count` ordered samples of `n` uniforms."""

    n: int
    count: int
    seed: int
    batch: int = 0
    """Each batch is independent of the others."""
    skipped: int = 0
    """The samples of the batch that come before these."""

    def uniforms(self) -> Array:
        """U, shape (count, n), each row ascending. The caller may overwrite the array."""
        key = [self.seed, self.n]
        if self.batch:
            key.append(1 + self.batch)  # 1 is taken by `side_generator`.
        stream = np.random.PCG64(key).advance(self.skipped * self.n)
        uniforms = np.random.Generator(stream).random((self.count, self.n))
        uniforms.sort()
        return uniforms

    @cached
    def log_odds(self) -> Array:
        """ln(U / (1 - U))."""
        odds = self.uniforms()
        odds /= 1 - odds
        return np.log(odds, out=odds)

    def side_generator(self) -> np.random.Generator:
        """A stream independent of the samples, for the share of zeros."""
        return np.random.default_rng([self.seed, self.n, 1])

    def in_parts(self, function: Callable[["Draws"], ArrayLike]) -> Array:
        """The function of these samples, along the last axis, worked out in bounded memory."""
        rows = max(1, _PART_VALUES // max(self.n, 40))
        if self.count <= rows:
            return np.asarray(function(self))
        parts = (
            replace(self, count=min(rows, self.count - start), skipped=self.skipped + start)
            for start in range(0, self.count, rows)
        )
        return np.concatenate([function(part) for part in parts], axis=-1)

    def blocks(self) -> Iterator[slice]:
        """Runs of rows small enough to stay in the processor's cache."""
        rows = max(1, _BLOCK_VALUES // max(self.n, 32))
        return (slice(start, start + rows) for start in range(0, self.count, rows))
