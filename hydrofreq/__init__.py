"""Flood-frequency analysis: fit a law, test k = 0, compute intervals, read gauge files.

The shape is Hosking's k everywhere: k < 0 is a heavy tail, k > 0 has an upper bound.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hydrofreq.core.messages import HydrofreqError
    from hydrofreq.readers import read
    from hydrofreq.stats import fit, gumbel_test, plotting_positions

__version__ = "0.1.0"
__all__ = ["HydrofreqError", "fit", "gumbel_test", "plotting_positions", "read"]

# Imported on first use, so that `hydrofreq --help` does not wait for SciPy.
_HOMES = {"HydrofreqError": "core.messages", "read": "readers"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hydrofreq' has no attribute {name!r}")
    return getattr(import_module(f"hydrofreq.{_HOMES.get(name, 'stats')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
