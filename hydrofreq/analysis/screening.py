"""Tests of what every fit assumes, each with its finding in words."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.results import Screening
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg, nmsg
from hydrofreq.stats.significance.low_outliers import MIN_YEARS, LowOutliers, multiple_grubbs_beck
from hydrofreq.stats.significance.screening import mann_kendall, pettitt, wald_wolfowitz

LEVEL = 0.05
# The tests compare every pair of years, and no real record is this long.
_LONGEST = 3000

Name = Literal["mann-kendall", "pettitt", "wald-wolfowitz", "low-outliers"]


def screen(fitter: Fitter, fitted: Sequence[str]) -> tuple[Screening, ...]:
    if fitter.sample.over_threshold:
        if len((yearly := fitter.sample.yearly).gauged) < MIN_YEARS or yearly.over_threshold:
            why = msg("It is made on annual maxima, and the station has too few.")
            return tuple(_skipped(name, why) for name in _OF_TIME_ORDER)
        return screen(Fitter(yearly, fitter.settings), ())[: len(_OF_TIME_ORDER)]
    in_order = all(o.year is not None for o in fitter.sample.gauged)
    found = [
        _run(name, test, fitter)
        if in_order
        else _skipped(name, msg("The values have no years, so their order in time is unknown."))
        for name, test in _OF_TIME_ORDER.items()
    ]
    if censored := fitter.low_outliers(fitted):
        found.append(_censored_by_ema(censored, fitter.sample.unit))
    elif fitter.sample.extreme == "maximum" and fitter.nonnegative is not False:
        found.append(_run("low-outliers", _low_outliers, fitter))
    return tuple(found)


def _run(name: Name, test: Callable[[Fitter], Screening], fitter: Fitter) -> Screening:
    if len(fitter.values) > _LONGEST:
        return _skipped(name, msg("There are more than {most} values.", most=_LONGEST))
    try:
        return test(fitter)
    except HydrofreqError as error:
        return _skipped(name, error.message)


def _skipped(name: Name, why: Message) -> Screening:
    return Screening(name, msg("Not tested. {why}", why=why), skipped=True)


def p_in_words(p: float) -> Message:
    return msg("p < {p}", p=0.001) if p < 0.001 else msg("p = {p:.2g}", p=p)


def _trend(fitter: Fitter) -> Screening:
    sample = fitter.sample
    test = mann_kendall(fitter.values, [o.year or 0 for o in sample.gauged])
    p, change = p_in_words(test.p_value), amount(abs(10 * test.slope), sample.unit)
    if test.p_value >= LEVEL:
        finding = msg("No trend is detected ({p}).", p=p)
    elif test.s > 0:
        finding = msg("The values rise with time, by {change} a decade ({p}).", change=change, p=p)
    else:
        finding = msg("The values fall with time, by {change} a decade ({p}).", change=change, p=p)
    figures = {
        "z": test.z,
        "tau": test.tau,
        "slope": test.slope,
        "intercept": test.intercept,
        "slope_lower": test.slope_lower,
        "slope_upper": test.slope_upper,
    }
    statistics = {name: value for name, value in figures.items() if value is not None}
    return Screening("mann-kendall", finding, False, test.p_value < LEVEL, test.p_value, statistics)


def amount(value: float, unit: str | None) -> Message:
    value = float(f"{value:.3g}")
    return msg("{value} {unit}", value=value, unit=unit) if unit else msg("{value}", value=value)


def _break(fitter: Fitter) -> Screening:
    sample, test = fitter.sample, pettitt(fitter.values)
    year, p = sample.gauged[test.index].year or 0, p_in_words(test.p_value)
    finding = msg("No sudden change is detected ({p}).", p=p)
    if test.p_value < LEVEL:
        finding = msg("The values shift after {year} ({p}).", year=sample.year_label(year), p=p)
    statistics = {"statistic": float(test.statistic), "year": float(year)}
    return Screening("pettitt", finding, False, test.p_value < LEVEL, test.p_value, statistics)


def _persistence(fitter: Fitter) -> Screening:
    test = wald_wolfowitz(fitter.values)
    p = p_in_words(test.p_value)
    if test.p_value >= LEVEL:
        finding = msg("Successive years appear independent ({p}).", p=p)
    elif test.z > 0:
        finding = msg("Successive years resemble each other ({p}).", p=p)
    else:
        finding = msg("High and low years alternate more than chance explains ({p}).", p=p)
    significant = test.p_value < LEVEL
    return Screening("wald-wolfowitz", finding, False, significant, test.p_value, {"z": test.z})


_OF_TIME_ORDER: dict[Name, Callable[[Fitter], Screening]] = {
    "mann-kendall": _trend,
    "pettitt": _break,
    "wald-wolfowitz": _persistence,
}


def _low_outliers(fitter: Fitter) -> Screening:
    if len(fitter.values) < MIN_YEARS:
        return _skipped("low-outliers", msg("The test needs {least} years.", least=MIN_YEARS))
    test = multiple_grubbs_beck(fitter.values)
    if test.threshold is None:
        return _of_low_outliers(msg("No low outlier is found."), test)
    finding = nmsg(
        "{count} year, below {threshold}, is a low outlier. It stays in the sample.",
        "{count} years, below {threshold}, are low outliers. They stay in the sample.",
        test.count,
        threshold=amount(test.threshold, fitter.sample.unit),
    )
    return _of_low_outliers(finding, test)


def _censored_by_ema(low: LowOutliers, unit: str | None) -> Screening:
    if not low.count or low.threshold is None:
        return _of_low_outliers(msg("No year is censored as a low outlier."), low)
    finding = nmsg(
        "{count} year, below {threshold}, is a low outlier, censored by lp3/ema.",
        "{count} years, below {threshold}, are low outliers, censored by lp3/ema.",
        low.count,
        threshold=amount(low.threshold, unit),
    )
    return _of_low_outliers(finding, low)


def _of_low_outliers(finding: Message, low: LowOutliers) -> Screening:
    statistics = {"count": float(low.count)}
    if low.count and low.threshold is not None:
        statistics["threshold"] = low.threshold
    variant = None if low.rule == "multiple" else low.rule
    return Screening("low-outliers", finding, False, low.count > 0, None, statistics, variant)


def screening_notices(screening: Sequence[Screening]) -> Iterator[Notice]:
    """A trend and a shift are two views of one change, so they share one warning."""
    found = {test.name: test.finding for test in screening if test.significant}
    if changes := [found[name] for name in found if name in ("mann-kendall", "pettitt")]:
        finding = changes[0]
        if len(changes) > 1:
            finding = msg("{first} {second}", first=changes[0], second=changes[1])
        message = msg("{finding} The estimates assume that nothing changes.", finding=finding)
        yield Notice("trend" if "mann-kendall" in found else "shift", "caution", message)
    if "wald-wolfowitz" in found:
        message = msg(
            "{finding} The intervals assume independent years.", finding=found["wald-wolfowitz"]
        )
        yield Notice("dependence", "note", message)
