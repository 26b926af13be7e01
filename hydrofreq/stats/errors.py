"""The four ways in which a statistical call can be refused."""

from hydrofreq.core.messages import HydrofreqError


class ArgumentError(HydrofreqError):
    """An unknown name, or a setting outside its range."""


class SampleError(HydrofreqError):
    """Values that no distribution can be fitted to."""


class FitError(HydrofreqError):
    """This distribution or this estimator has no solution for these values; another may."""


class NotApplicableError(HydrofreqError):
    """The method is not defined for this distribution, this estimator or this record."""
