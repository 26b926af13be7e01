"""Page one of a site's report: the finding, and the design table."""

from collections.abc import Iterator

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report.views.allowances import chain
from hydrofreq.report.views.notices import NoticeText
from hydrofreq.report.views.summary import FOR_THE_RECORD, limit_columns
from hydrofreq.report.views.table import Column, Fact, Table, facts, table
from hydrofreq.report.vocabulary import candidate_name
from hydrofreq.studies.sites.presenter import SitePresenter
from hydrofreq.studies.sites.results import METHOD_NAMES, Regression


def site_facts(presenter: SitePresenter, regression: Regression | None) -> tuple[Fact, ...]:
    """What the figures rest on, for the strip under the site's name."""
    result, language = presenter.result, presenter.language
    pairs: list[tuple[Message, Message | str | None]] = [
        (msg("Series"), result.headline.quantity if result.headline else None),
        (msg("Method"), METHOD_NAMES[presenter.table.method]),
    ]
    if transfer := result.transfer:
        pairs += [
            (msg("Station"), transfer.station.id),
            (msg("Record used"), nmsg("{count} year", "{count} years", transfer.years)),
            (msg("Adopted distribution"), candidate_name(transfer.adopted)),
        ]
    elif regression and result.derivation:
        pairs += [
            (msg("Region"), regression.region),
            (msg("Gauges"), language.number(len(regression.gauges), "d")),
            (msg("Descriptors"), str(len(regression.descriptors) or "")),
            (msg("Mean flood"), presenter.with_unit(result.derivation.mean_flood)),
        ]
    return facts(language, pairs)


def finding(presenter: SitePresenter, regression: Regression | None) -> str:
    sentences: Iterator[Message]
    if presenter.is_in_doubt:
        sentences = iter([msg("There is no usable design value, as the warning below explains.")])
    elif presenter.result.transfer:
        sentences = _when_scaled(presenter)
    else:
        sentences = _from_network(presenter, regression)
    return " ".join(map(presenter.language.say, (*sentences, *_what_is_measured(presenter))))


def _what_is_measured(presenter: SitePresenter) -> Iterator[Message]:
    """A reader takes a flow for the year's peak, unless told otherwise."""
    headline = presenter.result.headline
    if headline and (presenter.result.of_minima or headline.quantity.values):
        yield msg(
            "All these figures are of one kind of value: {quantity}.", quantity=headline.quantity
        )


def _interval(presenter: SitePresenter, table: int = 0) -> Message:
    level = presenter.result.tables[table].levels[presenter.row]
    if level.lower is None or level.upper is None:
        return msg("with no full interval")
    if presenter.is_unbounded(level):
        return msg(
            "with a {confidence} interval that starts at {lower} and is not bounded",
            confidence=presenter.confidence,
            lower=presenter.with_unit(level.lower),
        )
    return msg(
        "with a {confidence} interval of {lower} to {upper}",
        confidence=presenter.confidence,
        lower=presenter.value(level.lower),
        upper=presenter.with_unit(level.upper),
    )


def _from_network(presenter: SitePresenter, regression: Regression | None) -> Iterator[Message]:
    own, row = presenter.table, presenter.row
    yield msg(
        "The {period}-year predictive level is {value}. It has a {chance} chance of being exceeded "
        "in any one year, once all that is unknown about this river is allowed for.",
        period=presenter.period(row),
        value=presenter.with_unit(own.predictive[row]),
        chance=presenter.language.percent(1 / own.return_periods[row]),
    )
    yield msg(
        "The best estimate of the {period}-year flood is {value}, {interval}.",
        period=presenter.period(row),
        value=presenter.with_unit(own.levels[row].value),
        interval=_interval(presenter),
    )
    yield msg(
        "The predictive level comes first because, without a gauge, an estimate this uncertain "
        "is exceeded more often than its return period says."
    )
    for check in regression.checks[:1] if regression else ():
        yield msg(
            "At this network’s gauges, each left out in turn, the estimate was exceeded in "
            "{estimate:.1%} of years and the predictive level in {predictive:.1%}.",
            estimate=check.share_above_estimate,
            predictive=check.share_above_predictive,
        )


def _when_scaled(presenter: SitePresenter) -> Iterator[Message]:
    result, row, transfer = presenter.result, presenter.row, presenter.result.transfer
    assert transfer
    yield msg(
        "The {period}-year estimate is {value}, {interval}.",
        period=presenter.period(row),
        value=presenter.with_unit(presenter.table.levels[row].value),
        interval=_interval(presenter),
    )
    station = transfer.station
    yield msg(
        "It is the {value} of station {station}, times {factor:#.3g} for the difference in area.",
        value=presenter.with_unit(transfer.at_station[row]),
        station=f"{station.id} ({station.name})" if station.name else station.id,
        factor=transfer.factor,
    )
    if transfer.condition:
        yield msg("The station has a trend, and this is the value for {at}.", at=transfer.condition)
    yield msg(
        "The limits are the station’s, scaled likewise: they leave out the error of the transfer."
    )
    for other in result.tables[1:]:
        yield msg(
            "The whole network gives {value}, {interval}.",
            value=presenter.with_unit(other.levels[row].value),
            interval=_interval(presenter, 1),
        )


def design_chain(presenter: SitePresenter) -> tuple[NoticeText, ...]:
    design, row = presenter.table.design, presenter.row
    goes_without_saying = design.are_the_estimates and presenter.table.method != "network"
    if presenter.is_in_doubt or goes_without_saying or presenter.lacks_design_value(row):
        return ()
    return chain(design, row, presenter.period(row), presenter.language, presenter.with_unit)


def design_table(presenter: SitePresenter) -> Table:
    own, language = presenter.table, presenter.language
    order = sorted(range(len(own.levels)), key=own.return_periods.__getitem__)
    chance = msg("Annual exceedance probability")
    if presenter.result.of_minima:
        chance = msg("Annual chance of a lower value")
    columns = [
        Column(msg("Return period (years)")),
        Column(chance),
        Column(presenter.heading(msg("Estimate"))),
        *limit_columns(msg("{confidence} interval", confidence=presenter.confidence)),
        Column(msg("Predictive level")),
        Column(presenter.heading(msg("Design value")), "main"),
    ]
    rows = [
        [
            presenter.period(row),
            language.percent(1 / own.return_periods[row]),
            presenter.value(own.levels[row].value),
            presenter.value(own.levels[row].lower),
            presenter.upper(own.levels[row]),
            presenter.value(own.predictive[row] if own.predictive else None),
            _design_value(presenter, row),
        ]
        for row in order
    ]
    if presenter.is_in_doubt:
        return table(language, columns, rows, notes=[FOR_THE_RECORD])
    return table(language, columns, rows, styles={order.index(presenter.row): "headline"})


def _design_value(presenter: SitePresenter, row: int) -> str:
    if presenter.lacks_design_value(row):
        return presenter.upper(presenter.table.levels[row])
    return presenter.value(presenter.table.design.values[row])
