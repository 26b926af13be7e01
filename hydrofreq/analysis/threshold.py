"""Checks on the threshold of a sample of peaks, and a comparison with its annual maxima."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.special import chdtrc, ndtri

from hydrofreq.analysis.adoption import choose_candidates
from hydrofreq.analysis.fitter import Fitter, plain
from hydrofreq.analysis.levels import design_table, headline_row, levels_as_configured
from hydrofreq.analysis.results import AtThreshold, Estimate, Levels, ThresholdResults
from hydrofreq.analysis.screening import p_in_words
from hydrofreq.analysis.settings import BY_LMOMENTS, IntervalSettings
from hydrofreq.core.messages import HydrofreqError, Notice, msg
from hydrofreq.series.sample import Exceedances, Sample
from hydrofreq.stats.fitting import fit

# The test for clusters of events: the fewest years that it needs, and its significance level.
_FEWEST_YEARS = 10
_CLUSTER_LEVEL = 0.01


def threshold_results(sample: Sample, settings: IntervalSettings) -> ThresholdResults | None:
    """Run the checks on the threshold of a sample of peaks. None for an annual sample."""
    over = sample.over_threshold
    if over is None:
        return None
    dispersion, p_value = _dispersion_test([count for _, count in over.counts])
    sweep = tuple(_sweep(over, _rounding_step(Fitter(sample, settings)), settings))
    return ThresholdResults(sweep, dispersion, p_value, _annual_table(sample, settings))


def _dispersion_test(yearly_counts: list[int]) -> tuple[float | None, float | None]:
    """The variance of the counts over their mean, and its p-value for events at random times.

    Both are None if there are too few years, or no events.
    """
    counts = np.array(yearly_counts)
    if len(counts) < _FEWEST_YEARS or not counts.any():
        return None, None
    dispersion = float(counts.var(ddof=1) / counts.mean())
    freedom = len(counts) - 1
    return dispersion, float(chdtrc(freedom, freedom * dispersion))


def threshold_notices(results: ThresholdResults | None) -> Iterator[Notice]:
    """Warn if the yearly counts of events vary more than independent events would."""
    if results and results.dispersion_p is not None and results.dispersion_p < _CLUSTER_LEVEL:
        message = msg(
            "The events come in clusters: their yearly counts vary {ratio:.1f} times as much as "
            "chance would give ({p}), so the intervals are too narrow. Raise separation_days or "
            "the threshold.",
            ratio=results.dispersion or 0.0,
            p=p_in_words(results.dispersion_p),
        )
        yield Notice("clustered-events", "caution", message)


def _rounding_step(fitter: Fitter) -> float | None:
    """The step to which the values were rounded, as the fit at the station's threshold takes it.

    The few peaks over a higher threshold may not show it.
    """
    rounding = fitter.fit("exponential/lmoments").rounding
    return rounding.step if rounding else fitter.rounding_step


def _sweep(
    over: Exceedances, step: float | None, settings: IntervalSettings
) -> Iterator[AtThreshold]:
    """Fit the peaks over each of the other thresholds, for their mean excess and headline value.

    A threshold whose peaks cannot be fitted is left out.
    """
    period = settings.return_periods[headline_row(settings.return_periods, "maximum")]
    draws = min(settings.draws, settings.comparison_draws)
    normal_score = ndtri((1 + settings.confidence) / 2)
    for threshold, peaks in over.others:
        with suppress(HydrofreqError):
            gpa = fit(peaks, "gpa", threshold=threshold, years=over.years, step=step)
            limits = gpa.limits(period, None, settings.confidence, draws, settings.seed)
            mean = float(gpa.excesses.mean())
            margin = float(normal_score * gpa.excesses.std(ddof=1) / gpa.n**0.5)
            level = Estimate(
                plain(limits.estimate[0]), plain(limits.lower[0]), plain(limits.upper[0])
            )
            yield AtThreshold(threshold, Estimate(mean, mean - margin, mean + margin), level)


def _annual_table(sample: Sample, settings: IntervalSettings) -> Levels | None:
    """The design table of the station's annual maxima, by the default rule and interval.

    None if the station has too few of them, or they cannot be fitted.
    """
    yearly = sample.yearly
    if yearly.over_threshold or len(yearly.gauged) < settings.min_years:
        return None
    defaults = settings.model_copy(
        update={
            "over_threshold": None,
            "candidates": BY_LMOMENTS,
            "adopt": "gumbel-test",
            "interval": "calibrated",
        }
    )
    fitter = Fitter(yearly, defaults)
    try:
        adopted, bounding = (
            levels_as_configured(fitter, name, defaults.return_periods, defaults)
            for name in choose_candidates(fitter, defaults)
        )
    except HydrofreqError:
        return None
    return design_table(adopted, bounding)
