"""The statistics: arrays in, numbers out. See docs/methods.md for formulas and conventions.

The shape is Hosking's k everywhere: k < 0 is a heavy tail, k > 0 has an upper bound.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hydrofreq.stats.fitting import fit
    from hydrofreq.stats.positions import plotting_positions
    from hydrofreq.stats.significance.shape import gumbel_test

__all__ = ["fit", "gumbel_test", "plotting_positions"]

# Imported on first use, so that checking a config against the catalogue needs no SciPy.
_HOMES = {"fit": "fitting", "gumbel_test": "significance.shape", "plotting_positions": "positions"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
