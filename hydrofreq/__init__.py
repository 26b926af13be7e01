"""Flood-frequency analysis, from a gauge's record to design values and a report.

`analyse` takes one station from its data to its design table. `run` and `load` do the same for a
network. `idf` gives a rain gauge's design rainfall. `fit` fits one distribution to annual values,
and `read` reads a gauge file.

The shape is Hosking's k everywhere: k < 0 is a heavy tail, k > 0 has an upper bound.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hydrofreq.api.backtesting import backtest
    from hydrofreq.api.edition import Edition, load, run
    from hydrofreq.api.rainfall import Curves, idf
    from hydrofreq.api.result import Result
    from hydrofreq.api.station import analyse, analyze
    from hydrofreq.core.messages import HydrofreqError
    from hydrofreq.readers import Record, read
    from hydrofreq.stats import fit, gumbel_test, plotting_positions
    from hydrofreq.stats.model import Fit
    from hydrofreq.stats.regional.region import Region, region
    from hydrofreq.stats.trend import TrendFit

__version__ = "0.1.0"
__all__ = [
    "Curves",
    "Edition",
    "Fit",
    "HydrofreqError",
    "Record",
    "Region",
    "Result",
    "TrendFit",
    "analyse",
    "analyze",
    "backtest",
    "fit",
    "gumbel_test",
    "idf",
    "load",
    "plotting_positions",
    "read",
    "region",
    "run",
]

# Imported on first use, so that `hydrofreq --help` does not wait for SciPy.
_HOMES = {
    **dict.fromkeys(("Edition", "load", "run"), "api.edition"),
    **dict.fromkeys(("analyse", "analyze"), "api.station"),
    **dict.fromkeys(("Curves", "idf"), "api.rainfall"),
    **dict.fromkeys(("Record", "read"), "readers"),
    **dict.fromkeys(("Region", "region"), "stats.regional.region"),
    "backtest": "api.backtesting",
    "Result": "api.result",
    "Fit": "stats.model",
    "TrendFit": "stats.trend",
    "HydrofreqError": "core.messages",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hydrofreq' has no attribute {name!r}")
    return getattr(import_module(f"hydrofreq.{_HOMES.get(name, 'stats')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
