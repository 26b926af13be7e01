"""The finding that opens a report: the headline value, or why there is none to design by."""

from collections.abc import Iterator
from dataclasses import replace

from hydrofreq.analysis.settings import GENERAL_BAYES
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.core.months import name_season
from hydrofreq.report import wording
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views import left_out
from hydrofreq.report.views.readers_words import for_the_reader
from hydrofreq.report.vocabulary import candidate_name, distribution_in_words
from hydrofreq.stats.catalogue import distribution_of, entry_of

_PASSED_BOUND = "bound-inside-data"
_WRONG_UNIT = msg("some values seem to be in another unit")
_NOT_YEARS = msg("the values may not be annual extremes")
_WRONG_LENGTH = msg("the length of the record is in doubt")
_DOUBTS = {
    _PASSED_BOUND: msg("it calls an observed value impossible"),
    "bounds-in-tail": msg("many of its values are only bounds"),
    "history-not-fitted": msg("it could not use the historical information"),
    "unit-slip": _WRONG_UNIT,
    "historical-slip": _WRONG_UNIT,
    "too-many-years": _NOT_YEARS,
    "many-undated-values": _NOT_YEARS,
    "absent-days": _WRONG_LENGTH,
    "years-against-dates": _WRONG_LENGTH,
}
_OTHER_DOUBT = msg("the data are in doubt, as the warning below explains")
# A flood is named from this ratio to the headline value on, if that value is meant to be rare.
_OUTSIZED, _RARE = 1.5, 50
_MUCH_HIGHER = 1.15


def finding(presenter: Presenter) -> str:
    """The finding for the reader. `advice_on_finding` has what it leaves to the analyst."""
    said = (for_the_reader(sentence, presenter.language) for sentence in _sentences(presenter))
    return " ".join(filter(None, said))


def advice_on_finding(presenter: Presenter) -> list[Message]:
    """Those sentences of the finding that name a setting."""
    language = presenter.language
    return [s for s in _sentences(presenter) if for_the_reader(s, language) != language.say(s)]


def _sentences(presenter: Presenter) -> list[Message]:
    if presenter.doubts:
        return [*_refusal(presenter), *_outsized(presenter)]
    sentences = [
        _estimate(presenter),
        _meaning(presenter),
        *_outsized(presenter),
        _basis(presenter),
        _bulletin(presenter),
        with_the_prior(presenter, presenter.headline),
        _higher_with_the_prior(presenter),
    ]
    return [sentence for sentence in sentences if sentence]


def _higher_with_the_prior(presenter: Presenter) -> Message | None:
    """Where Gumbel is kept, says so if the GEV with a prior on its shape is much higher.

    A short record seldom rejects Gumbel even where the tail is heavy, and its estimate is then low.
    """
    row, bayes = presenter.headline, presenter.levels(GENERAL_BAYES)
    is_gumbel = distribution_of(presenter.adopted) == "gumbel" and not presenter.condition
    if bayes is None or not is_gumbel or not presenter.has_ratios:
        return None
    own, other = presenter.design.levels[row].value, bayes.levels[row].value
    if not own or other is None or other <= _MUCH_HIGHER * own:
        return None
    prior = presenter.fit(GENERAL_BAYES).prior
    if with_the_prior(presenter, row) and not (prior and prior.conflicts):
        # The sentence before this one has given the value.
        return msg(
            "That is {excess:.0%} higher, so the estimate may be too low.", excess=other / own - 1
        )
    return msg(
        "This estimate may be too low: with a prior that allows for the heavy tails of other "
        "rivers, the GEV distribution gives {value}, which is {excess:.0%} higher.",
        value=presenter.with_unit(presenter.value(other)),
        excess=other / own - 1,
    )


def _refusal(presenter: Presenter) -> Iterator[Message]:
    """Other candidates are quoted only if the fault is the fit's: doubtful data spoil them all."""
    doubts, row = presenter.doubts, presenter.headline
    yield msg(
        "The adopted fit gives no usable design value: {why}.",
        why=_DOUBTS.get(doubts[0], _OTHER_DOUBT),
    )
    if set(doubts) != {_PASSED_BOUND}:
        return
    values = sorted(
        (value, levels.candidate)
        for levels in presenter.result.intervals.candidates
        if _holds_every_value(presenter, levels.candidate)
        and (value := levels.levels[row].value) is not None
    )
    if not values:
        yield msg("No candidate holds every observed value: add others to candidates.")
        return
    least, most = (
        msg(
            "{value} ({candidate})",
            value=presenter.with_unit(presenter.value(value)),
            candidate=candidate_name(name),
        )
        for value, name in (values[0], values[-1])
    )
    yield nmsg(
        "For {period} years, the {count} candidate that holds every observed value gives {least}.",
        "For {period} years, the {count} candidates that hold every observed value give from "
        "{least} to {most}.",
        len(values),
        period=presenter.period(row),
        least=least,
        most=most,
    )


def _holds_every_value(presenter: Presenter, name: str) -> bool:
    fit, sample = presenter.fit(name), presenter.sample
    bound = fit.lower_bound if presenter.minima else fit.upper_bound
    # Zeros that are a mass lie outside the distribution by design.
    zeros = (summary := presenter.result.fits.summary) and summary.zeros
    seen = (o.face_value for o in sample.observations if o.used and (o.face_value or not zeros))
    inside = bound is None or all(x is None or sample.sign * (bound - x) >= 0 for x in seen)
    return inside and name != presenter.adopted and not entry_of(name).conditional


def _outsized(presenter: Presenter) -> Iterator[Message]:
    row = presenter.headline
    value, period = (
        presenter.design.levels[row].value,
        presenter.result.intervals.return_periods[row],
    )
    top = max(presenter.sample.gauged, key=lambda o: o.face_value or 0)
    if not (presenter.has_ratios and value and period >= _RARE):
        return
    if (ratio := (top.face_value or 0) / value) >= _OUTSIZED:
        if left_out.beyond_the_sample(presenter.sample):
            text = msg(
                "The highest gauged value used, {value}, is {ratio} times the {period}-year "
                "estimate."
            )
        else:
            text = msg(
                "The highest gauged value, {value}, is {ratio} times the {period}-year estimate."
            )
        yield replace(
            text,
            values={
                "value": presenter.with_year(top),
                "ratio": float(f"{ratio:.2g}"),
                "period": presenter.period(row),
            },
        )


def with_the_prior(presenter: Presenter, row: int) -> Message | None:
    """What a prior on the shape gives, for a row that the record does not bound."""
    entry = entry_of(presenter.adopted)
    if entry.borrows or entry.conditional or not presenter.unbounded(presenter.design.levels[row]):
        return None
    if (levels := presenter.levels(GENERAL_BAYES)) is None:
        suits = (
            presenter.sample.variable in ("flow", "other") and not presenter.sample.over_threshold
        )
        listed = any(fit.name == GENERAL_BAYES for fit in presenter.result.fits.candidates)
        if listed or not suits:
            return None
        return msg("To see what a prior gives, add gev/bayes to candidates.")
    prior = presenter.fit(GENERAL_BAYES).prior
    if prior and prior.conflicts:
        return msg("A prior on the shape is no help here, as the record conflicts with it.")
    text = (
        msg("With the general prior on the shape, the {period}-year value is {value} ({interval}).")
        if prior and prior.source == "general"
        else msg("With the prior on the shape, the {period}-year value is {value} ({interval}).")
    )
    level = levels.levels[row]
    figure, interval = presenter.with_unit(presenter.value(level.value)), presenter.interval(level)
    return replace(
        text, values={"period": presenter.period(row), "value": figure, "interval": interval}
    )


def _estimate(presenter: Presenter) -> Message:
    row = presenter.headline
    level = presenter.design.levels[row]
    estimate = replace(
        wording.terms(presenter.sample).estimate,
        values={
            "period": presenter.period(row),
            "value": presenter.with_unit(presenter.value(level.value)),
        },
    )
    if season := presenter.sample.season:
        estimate = msg(
            "{estimate} for the season {season}", estimate=estimate, season=name_season(season)
        )
    if level.value is None:
        first = msg("There is no estimate for {period} years.", period=presenter.period(row))
    elif level.lower is None or level.upper is None:
        first = msg("{estimate}; no full confidence interval can be given.", estimate=estimate)
    elif presenter.unbounded(level):
        first = msg(
            "{estimate}. Its {confidence} interval starts at {lower}, and its upper limit is not "
            "bounded by this "
            "record.",
            estimate=estimate,
            confidence=presenter.confidence,
            lower=presenter.with_unit(presenter.value(level.lower)),
        )
    elif level.lower == level.upper:
        first = msg("{estimate}; both confidence limits are the same.", estimate=estimate)
    else:
        kind = (
            msg("credible interval")
            if presenter.design.method == "credible"
            else msg("confidence interval")
        )
        first = msg(
            "{estimate}, with a {confidence} {interval} of {lower} to {upper}.",
            estimate=estimate,
            confidence=presenter.confidence,
            interval=kind,
            lower=presenter.value(level.lower),
            upper=presenter.with_unit(presenter.value(level.upper)),
        )
    return first


def _meaning(presenter: Presenter) -> Message | None:
    row = presenter.headline
    value = presenter.design.levels[row].value
    if value is None:
        return None
    chance = presenter.language.percent(1 / presenter.result.intervals.return_periods[row])
    if presenter.condition:
        return _meaning_with_a_trend(presenter, value, chance)
    if not presenter.minima:
        return msg("It has a {chance} chance of being exceeded in any one year.", chance=chance)
    if value == 0 and (summary := presenter.result.fits.summary) and summary.zeros:
        return msg(
            "The chance of falling to zero is {share:.0%} in any one year.",
            share=summary.zeros / summary.n,
        )
    if value == 0:
        return msg(
            "The chance of falling to zero is {chance} or more in any one year.", chance=chance
        )
    return msg("There is a {chance} chance of falling below it in any one year.", chance=chance)


def _meaning_with_a_trend(presenter: Presenter, value: float, chance: str) -> Message:
    """The chance holds for the stated year or covariates, and for no others."""
    if not presenter.minima:
        text = msg("It is the value for {at}, when it has a {chance} chance of being exceeded.")
    elif value == 0:
        text = msg(
            "It is the value for {at}, when the chance of falling to zero is {chance} or more."
        )
    else:
        text = msg("It is the value for {at}, when there is a {chance} chance of falling below it.")
    return replace(text, values={"at": presenter.condition or "", "chance": chance})


def _bulletin(presenter: Presenter) -> Message | None:
    """Where the fit is Bulletin 17C's, says so, and which skew it took."""
    if (skew := presenter.result.adoption.skew) is None:
        return None
    text = {
        "station": msg("The method is that of Bulletin 17C, with the station skew ({skew:.3f})."),
        "weighted": msg(
            "The method is that of Bulletin 17C, with a weighted skew ({skew:.3f}) from the "
            "station’s ({station:.3f}) and the regional one."
        ),
        "regional": msg(
            "The method is that of Bulletin 17C, with the regional skew ({skew:.3f}) in place of "
            "the station’s ({station:.3f})."
        ),
    }[skew.option]
    return replace(text, values={"skew": skew.value, "station": skew.station})


def _basis(presenter: Presenter) -> Message:
    distribution, count = distribution_in_words(presenter.adopted), len(presenter.sample.gauged)
    summary = presenter.result.fits.summary
    if presenter.sample.over_threshold:
        return msg(
            "The estimate comes from the {distribution} fitted to {count} events in {years:.1f} "
            "years.",
            distribution=distribution,
            count=count,
            years=presenter.sample.length,
        )
    if presenter.condition:
        return msg(
            "The estimate comes from the {distribution} with a trend, so the yearly chance "
            "differs in other years.",
            distribution=distribution,
        )
    if presenter.fit(presenter.adopted).uses_history:
        return msg(
            "The estimate comes from the {distribution} fitted to {count} gauged years and to "
            "what is known of other years.",
            distribution=distribution,
            count=count,
        )
    if presenter.borrowed_size:
        return msg(
            "The estimate comes from the {distribution}, {count} years of record, and what like "
            "catchments say of the size and shape of its floods.",
            distribution=distribution,
            count=count,
        )
    if entry_of(presenter.adopted).borrows and summary and summary.zeros:
        return msg(
            "The estimate comes from the {distribution}, {count} years of record ({zeros} at "
            "zero), and what other rivers say of its shape.",
            distribution=distribution,
            count=count,
            zeros=summary.zeros,
        )
    if entry_of(presenter.adopted).borrows:
        return msg(
            "The estimate comes from the {distribution}, {count} years of record, and what other "
            "rivers say of its shape.",
            distribution=distribution,
            count=count,
        )
    if summary and summary.zeros:
        return msg(
            "The estimate comes from the {distribution} and a record of {count} years, "
            "{zeros} of them at zero.",
            distribution=distribution,
            count=count,
            zeros=summary.zeros,
        )
    return msg(
        "The estimate comes from the {distribution} fitted to {count} years of record.",
        distribution=distribution,
        count=count,
    )
