"""Estimates that stand beside the adopted one, and the prior that an adopted one rests on."""

import math
from dataclasses import replace

from hydrofreq.analysis.results import Estimate
from hydrofreq.analysis.trend import stated
from hydrofreq.core.messages import Message, msg
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.table import Column, Table, Words, table
from hydrofreq.report.vocabulary import distribution_name

_SOURCES = {
    "general": msg("The prior is the general one, set on floods of rivers in temperate lands."),
    "network": msg("The prior is learnt from the stations of this one’s pool."),
    "few": msg(
        "Fewer than ten stations contribute to this prior, so it is mostly the general one."
    ),
    "config": msg("The prior is given in the config."),
}


def _others(presenter: Presenter) -> list[tuple[Message, tuple[Estimate, ...]]]:
    intervals, borrowed = presenter.result.intervals, presenter.borrows_interval
    trend = intervals.trend
    trending = (
        presenter.levels(trend.candidate)
        if trend and trend.candidate != presenter.adopted
        else None
    )
    found = [
        (
            distribution_name(presenter.interval_from),
            presenter.levels(presenter.interval_from) if borrowed else None,
        ),
        (msg("If k is known to be 0"), presenter.levels(presenter.adopted) if borrowed else None),
        (msg("This record alone"), intervals.record_alone),
        (msg("Gauged record alone"), intervals.gauged_only),
        (msg("Annual maxima"), intervals.over_threshold and intervals.over_threshold.annual),
        (msg("With the trend, for {at}", at=stated(trend.at)) if trend else msg("Trend"), trending),
    ]
    return [(label, levels.levels) for label, levels in found if levels]


def other_in_a_sentence(presenter: Presenter) -> Message | None:
    """For page one: the headline value without what the adopted fit adds or assumes."""
    intervals, row = presenter.result.intervals, presenter.headline
    annual = intervals.over_threshold and intervals.over_threshold.annual
    alone = annual or intervals.record_alone or intervals.gauged_only
    levels = alone or (
        presenter.levels(presenter.interval_from) if presenter.borrows_interval else None
    )
    if levels is None or levels.levels[row].value is None:
        return None
    value = presenter.with_unit(presenter.value(levels.levels[row].value))
    period, interval = presenter.period(row), presenter.interval(levels.levels[row])
    if annual:
        text = msg("For {period} years, the annual maxima give {value} ({interval}).")
    elif intervals.record_alone:
        text = msg("For {period} years, this record alone gives {value} ({interval}).")
    elif alone:
        text = msg("For {period} years, the gauged record alone gives {value} ({interval}).")
    else:
        own = presenter.levels(presenter.adopted) or levels
        interval = presenter.interval(own.levels[row])
        text = msg(
            "For {period} years the {distribution} estimate is {value}; if k is known to be 0, "
            "the interval narrows to {interval}."
        )
    distribution = distribution_name(presenter.interval_from)
    return replace(
        text,
        values={
            "period": period,
            "value": value,
            "interval": interval,
            "distribution": distribution,
        },
    )


def without_the_trend(presenter: Presenter) -> Message | None:
    """For page one, where a trend is adopted: the headline value of the same fit without it."""
    trend = presenter.result.intervals.trend
    if trend is None or trend.stationary is None:
        return None
    return msg(
        "For {period} years, the same fit without the trend gives {value}.",
        period=presenter.period(presenter.headline),
        value=presenter.with_unit(presenter.value(trend.stationary)),
    )


def others_table(presenter: Presenter) -> Table | None:
    intervals, periods = presenter.result.intervals, presenter.key_periods()
    found = _others(presenter)
    notes = []
    if intervals.predictive:
        found.insert(0, (msg("Predictive level"), tuple(map(Estimate, intervals.predictive))))
        notes.append(
            msg(
                "The predictive level is the one whose yearly chance really is 1 in that many "
                "years, once the uncertainty of the fit is allowed for."
            )
        )
    if not found:
        return None
    columns = [Column(presenter.heading(msg("Estimate")), "text")]
    for i in periods:
        group = presenter.in_years(i)
        columns += [
            Column(msg("estimate"), group=group),
            Column(presenter.confidence, "span", group),
        ]
    rows: list[list[Words]] = [
        [
            label,
            *(
                cell
                for i in periods
                for cell in (presenter.value(levels[i].value), presenter.interval(levels[i]))
            ),
        ]
        for label, levels in [(msg("Design table"), presenter.design.levels), *found]
    ]
    return table(presenter.language, columns, rows, styles={0: "headline"}, notes=notes)


def prior_in_words(presenter: Presenter) -> list[str]:
    if (prior := presenter.fit(presenter.adopted).prior) is None:
        return []
    sentences = [
        _SOURCES[prior.source],
        msg(
            "It is a normal distribution of the shape, with mean {mean} and s.d. {sd}.",
            mean=prior.mean,
            sd=prior.sd,
        ),
    ]
    sentences += _size_in_words(presenter)
    if prior.source != "config" and presenter.sample.variable == "rainfall":
        sentences.append(msg("It has not been tested on rainfall."))
    meaning = msg(
        "The {confidence} of the interval holds on average over rivers that follow this prior. "
        "Where the true tail is heavier than theirs, the upper limit is passed more often; where "
        "it is lighter, the lower limit is.",
        confidence=presenter.confidence,
    )
    return [" ".join(map(presenter.language.say, sentences)), presenter.language.say(meaning)]


def _size_in_words(presenter: Presenter) -> list[Message]:
    size = presenter.borrowed_size
    if size is None or size.prior is None:
        return []
    means, deviations = size.prior.means, size.prior.deviations
    figures = msg(
        "Without this record, the other gauges put its mean flood at {mean}, within a factor of "
        "{factor:.2f}, and its L-CV at {l_cv:.2f}.",
        mean=presenter.with_unit(presenter.value(math.exp(means[0]))),
        factor=math.exp(deviations[0]),
        l_cv=math.exp(means[1]),
    )
    if size.descriptors:
        return [figures, msg("They go by area, position and {names}.", names=size.descriptors)]
    return [figures, msg("They go by area and position alone.")]
