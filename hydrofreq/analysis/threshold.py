"""What shows whether a threshold was well chosen, and what the annual maxima say instead."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.special import chdtrc, ndtri

from hydrofreq.analysis.adoption import choose
from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.levels import headline, headline_row, own_levels
from hydrofreq.analysis.results import AtThreshold, Estimate, Levels, ThresholdResults
from hydrofreq.analysis.screening import p_in_words
from hydrofreq.analysis.settings import BY_LMOMENTS, IntervalSettings
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.series.sample import Exceedances, Sample
from hydrofreq.stats.fitting import fit

_FEWEST_YEARS = 10
_CLUSTERED = 0.01


def threshold_results(sample: Sample, settings: IntervalSettings) -> ThresholdResults | None:
    if (over := sample.over_threshold) is None:
        return None
    counts, dispersion, p = np.array([count for _, count in over.counts]), None, None
    if len(counts) >= _FEWEST_YEARS and counts.any():
        dispersion = float(counts.var(ddof=1) / counts.mean())
        p = float(chdtrc(len(counts) - 1, (len(counts) - 1) * dispersion))
    sweep = tuple(_sweep(over, _step(Fitter(sample, settings)), settings))
    return ThresholdResults(sweep, dispersion, p, _annual(sample, settings))


def threshold_notices(findings: ThresholdResults | None) -> Iterator[Notice]:
    if findings and findings.dispersion_p is not None and findings.dispersion_p < _CLUSTERED:
        message = msg(
            "The events come in clusters: their yearly counts vary {ratio:.1f} times as much as "
            "chance would give ({p}), so the intervals are too narrow. Raise separation_days or "
            "the threshold.",
            ratio=findings.dispersion or 0.0,
            p=p_in_words(findings.dispersion_p),
        )
        yield Notice("clustered-events", "caution", message)


def _step(fitter: Fitter) -> float | None:
    """The step of the station's own fit, which the few peaks over a high threshold may not show."""
    rounding = fitter.fit("exponential/lmoments").rounding
    return rounding.step if rounding else fitter.rounding_step


def _sweep(
    over: Exceedances, step: float | None, settings: IntervalSettings
) -> Iterator[AtThreshold]:
    """The mean excess and the headline level over each of several thresholds."""
    period = settings.return_periods[headline_row(settings.return_periods, "maximum")]
    draws = min(settings.draws, settings.comparison_draws)
    for threshold, peaks in over.others:
        with suppress(HydrofreqError):
            gpa = fit(peaks, "gpa", threshold=threshold, years=over.years, step=step)
            found = gpa.limits(period, None, settings.confidence, draws, settings.seed)
            mean = float(gpa.excesses.mean())
            reach = float(
                ndtri((1 + settings.confidence) / 2) * gpa.excesses.std(ddof=1) / gpa.n**0.5
            )
            level = Estimate(
                *(plain(side[0]) for side in (found.estimate, found.lower, found.upper))
            )
            yield AtThreshold(threshold, Estimate(mean, mean - reach, mean + reach), level)


def _annual(sample: Sample, settings: IntervalSettings) -> Levels | None:
    """By the default rule and interval."""
    yearly = sample.yearly
    if yearly.over_threshold or len(yearly.gauged) < settings.min_years:
        return None
    keys = {"over_threshold": None, "candidates": BY_LMOMENTS, "adopt": "gumbel-test"}
    usual = settings.model_copy(update=keys | {"interval": "calibrated"})
    fitter = Fitter(yearly, usual)
    try:
        tables = [
            own_levels(fitter, name, usual.return_periods, usual) for name in choose(fitter, usual)
        ]
    except HydrofreqError:
        return None
    return headline(*tables)
