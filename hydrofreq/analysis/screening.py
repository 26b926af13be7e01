"""Screening: tests of what every fit assumes about the record, each with a conclusion in words."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.levels import sentences
from hydrofreq.analysis.results import Screening
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg, nmsg, with_unit
from hydrofreq.stats.significance.low_outliers import MIN_YEARS, LowOutliers, multiple_grubbs_beck
from hydrofreq.stats.significance.screening import mann_kendall, pettitt, wald_wolfowitz

LEVEL = 0.05
"""The significance level of the screening tests."""
# The tests compare every pair of years, and no real record is this long.
_LONGEST = 3000

Name = Literal["mann-kendall", "pettitt", "wald-wolfowitz", "low-outliers"]


def screen(fitter: Fitter, fitted: Sequence[str]) -> tuple[Screening, ...]:
    """Test the record for a trend, a sudden change, dependence between years, and low outliers.

    If one of the `fitted` candidates censored low outliers itself, those are reported in place of
    the last test. Peaks over a threshold get the first three tests, on their annual maxima.
    """
    sample = fitter.sample
    if sample.over_threshold:
        yearly = sample.yearly
        if yearly.over_threshold or len(yearly.gauged) < MIN_YEARS:
            why = msg("It is made on annual maxima, and the station has too few.")
            return tuple(_skipped(name, why) for name in _TIME_ORDER_TESTS)
        return tuple(_test_time_order(Fitter(yearly, fitter.settings)))
    results = _test_time_order(fitter)
    if censored := fitter.low_outliers(fitted):
        results.append(_censored_by_ema(censored, sample.unit))
    elif sample.extreme == "maximum" and fitter.nonnegative is not False:
        results.append(_run("low-outliers", _test_low_outliers, fitter))
    return tuple(results)


def _test_time_order(fitter: Fitter) -> list[Screening]:
    """Run the three tests that need the order of the years, or skip them if it is unknown."""
    if any(o.year is None for o in fitter.sample.gauged):
        why = msg("The values have no years, so their order in time is unknown.")
        return [_skipped(name, why) for name in _TIME_ORDER_TESTS]
    return [_run(name, test, fitter) for name, test in _TIME_ORDER_TESTS.items()]


def _run(name: Name, test: Callable[[Fitter], Screening], fitter: Fitter) -> Screening:
    """Run one test. If the record is too long or the test refuses it, record it as skipped."""
    if len(fitter.values) > _LONGEST:
        return _skipped(name, msg("There are more than {most} values.", most=_LONGEST))
    try:
        return test(fitter)
    except HydrofreqError as error:
        return _skipped(name, error.message)


def _skipped(name: Name, why: Message) -> Screening:
    """The result of a test that was not made, with the reason."""
    return Screening(name, msg("Not tested. {why}", why=why), skipped=True)


def p_in_words(p: float) -> Message:
    """Write a p-value for a sentence, as in `p = 0.032` or `p < 0.001`."""
    return msg("p < {p}", p=0.001) if p < 0.001 else msg("p = {p:.2g}", p=p)


def _test_trend(fitter: Fitter) -> Screening:
    """Test for a gradual trend by Mann-Kendall, and size it by Sen's slope."""
    sample = fitter.sample
    test = mann_kendall(fitter.values, [o.year or 0 for o in sample.gauged])
    p = p_in_words(test.p_value)
    change = with_unit(abs(10 * test.slope), sample.unit, digits=3)
    if test.p_value >= LEVEL:
        conclusion = msg("No trend is detected ({p}).", p=p)
    elif test.s > 0:
        conclusion = msg(
            "The values rise with time, by {change} a decade ({p}).", change=change, p=p
        )
    else:
        conclusion = msg(
            "The values fall with time, by {change} a decade ({p}).", change=change, p=p
        )
    figures = {
        "z": test.z,
        "tau": test.tau,
        "slope": test.slope,
        "intercept": test.intercept,
        "slope_lower": test.slope_lower,
        "slope_upper": test.slope_upper,
    }
    statistics = {name: value for name, value in figures.items() if value is not None}
    return Screening(
        "mann-kendall",
        conclusion,
        significant=test.p_value < LEVEL,
        p_value=test.p_value,
        statistics=statistics,
    )


def _test_shift(fitter: Fitter) -> Screening:
    """Test for a sudden change in level by Pettitt's test, and find its year."""
    sample = fitter.sample
    test = pettitt(fitter.values)
    year = sample.gauged[test.index].year or 0
    p = p_in_words(test.p_value)
    conclusion = msg("No sudden change is detected ({p}).", p=p)
    if test.p_value < LEVEL:
        conclusion = msg("The values shift after {year} ({p}).", year=sample.year_label(year), p=p)
    statistics = {"statistic": float(test.statistic), "year": float(year)}
    return Screening(
        "pettitt",
        conclusion,
        significant=test.p_value < LEVEL,
        p_value=test.p_value,
        statistics=statistics,
    )


def _test_dependence(fitter: Fitter) -> Screening:
    """Test whether successive years are independent, by Wald and Wolfowitz's serial test."""
    test = wald_wolfowitz(fitter.values)
    p = p_in_words(test.p_value)
    if test.p_value >= LEVEL:
        conclusion = msg("Successive years appear independent ({p}).", p=p)
    elif test.z > 0:
        conclusion = msg("Successive years resemble each other ({p}).", p=p)
    else:
        conclusion = msg("High and low years alternate more than chance explains ({p}).", p=p)
    return Screening(
        "wald-wolfowitz",
        conclusion,
        significant=test.p_value < LEVEL,
        p_value=test.p_value,
        statistics={"z": test.z},
    )


_TIME_ORDER_TESTS: dict[Name, Callable[[Fitter], Screening]] = {
    "mann-kendall": _test_trend,
    "pettitt": _test_shift,
    "wald-wolfowitz": _test_dependence,
}


def _test_low_outliers(fitter: Fitter) -> Screening:
    """Look for low outliers by the multiple Grubbs-Beck test. They are reported, not removed."""
    if len(fitter.values) < MIN_YEARS:
        return _skipped("low-outliers", msg("The test needs {least} years.", least=MIN_YEARS))
    test = multiple_grubbs_beck(fitter.values)
    if test.threshold is None:
        return _low_outlier_result(msg("No low outlier is found."), test)
    conclusion = nmsg(
        "{count} year, below {threshold}, is a low outlier. It stays in the sample.",
        "{count} years, below {threshold}, are low outliers. They stay in the sample.",
        test.count,
        threshold=with_unit(test.threshold, fitter.sample.unit, digits=3),
    )
    return _low_outlier_result(conclusion, test)


def _censored_by_ema(low: LowOutliers, unit: str | None) -> Screening:
    """Report the low outliers that a Bulletin 17C fit censored."""
    if not low.count or low.threshold is None:
        return _low_outlier_result(msg("No year is censored as a low outlier."), low)
    conclusion = nmsg(
        "{count} year, below {threshold}, is a low outlier, censored by lp3/ema.",
        "{count} years, below {threshold}, are low outliers, censored by lp3/ema.",
        low.count,
        threshold=with_unit(low.threshold, unit, digits=3),
    )
    return _low_outlier_result(conclusion, low)


def _low_outlier_result(conclusion: Message, low: LowOutliers) -> Screening:
    """Low outliers as a screening result, which is significant if there are any."""
    statistics = {"count": float(low.count)}
    if low.count and low.threshold is not None:
        statistics["threshold"] = low.threshold
    variant = None if low.rule == "multiple" else low.rule
    return Screening(
        "low-outliers",
        conclusion,
        significant=low.count > 0,
        statistics=statistics,
        variant=variant,
    )


def screening_notices(screening: Sequence[Screening]) -> Iterator[Notice]:
    """Warn of a change with time, and of dependence between years, where a test found one.

    A trend and a shift are two views of one change, so they share one notice.
    """
    significant = {test.name: test.finding for test in screening if test.significant}
    if change := sentences([significant.get("mann-kendall"), significant.get("pettitt")]):
        message = msg("{finding} The estimates assume that nothing changes.", finding=change)
        yield Notice("trend" if "mann-kendall" in significant else "shift", "caution", message)
    if dependence := significant.get("wald-wolfowitz"):
        message = msg("{finding} The intervals assume independent years.", finding=dependence)
        yield Notice("dependence", "note", message)
