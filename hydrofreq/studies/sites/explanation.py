"""The later pages of a site's report: how its figure arose, and how well the method does."""

from dataclasses import replace

from hydrofreq.core.messages import Message, msg
from hydrofreq.report import precision
from hydrofreq.report.areas import area_factor, area_heading, area_unit
from hydrofreq.report.language import NO_BREAK, Language
from hydrofreq.report.views.summary import limit_columns
from hydrofreq.report.views.table import Column, Fact, Table, Words, facts, table
from hydrofreq.studies.sites.presenter import SitePresenter
from hydrofreq.studies.sites.results import (
    METHOD_NAMES,
    Derivation,
    LeftOut,
    Regression,
    SiteLevels,
    Transfer,
)

_FACTORS = {
    "descriptors": msg("Descriptors: the effect of each, over all the gauges"),
    "likeness": msg("Likeness: how catchments like this one depart from that"),
    "neighbours": msg("Neighbours: how near gauges of like size depart from that"),
}
LEFT_OUT: dict[LeftOut, Message] = {
    "gauge": msg("Each gauge left out"),
    "gauge and neighbours": msg("Each gauge left out with its near neighbours"),
}


def transfer_facts(presenter: SitePresenter, transfer: Transfer) -> tuple[Fact, ...]:
    language, site = presenter.language, presenter.result.subject
    source = msg("as given") if transfer.is_exponent_given else msg("from the pool’s area law")
    to_unit = area_factor(presenter.table.unit)
    areas = msg(
        "{site:.6g} {area_unit} at the site, over {station:.6g} {area_unit} at the station: "
        "{ratio:.4g}",
        site=to_unit * (site.area_km2 or 0.0),
        station=to_unit * (transfer.station.area_km2 or 0.0),
        area_unit=area_unit(presenter.table.unit),
        ratio=transfer.area_ratio,
    )
    exponent = msg("{exponent:.3g}, {source}", exponent=transfer.exponent, source=source)
    factor = msg(
        "{factor:#.4g}, for the estimates, the limits and the predictive levels alike",
        factor=transfer.factor,
    )
    return facts(
        language, [(msg("Area ratio"), areas), (msg("Exponent"), exponent), (msg("Factor"), factor)]
    )


def methods_table(presenter: SitePresenter, regression: Regression | None) -> Table | None:
    """Each method's figures side by side, where there are two."""
    tables, transfer = presenter.result.tables, presenter.result.transfer
    if transfer is None or regression is None:
        return None
    columns = [Column(msg("Return period (years)"))]
    for own in tables:
        group = presenter.heading(METHOD_NAMES[own.method])
        columns += [Column(msg("Estimate"), "main", group), *limit_columns(group)]
        columns.append(Column(msg("Predictive level"), group=group))
    order = sorted(range(len(tables[0].levels)), key=tables[0].return_periods.__getitem__)
    rows = [
        [presenter.period(row), *(cell for own in tables for cell in _cells(presenter, own, row))]
        for row in order
    ]
    is_among = any(gauge.id == transfer.station.id for gauge in regression.gauges)
    note = msg("The station is one of the network’s gauges, so the two are not independent.")
    styles = {order.index(presenter.row): "headline"}
    return table(presenter.language, columns, rows, styles=styles, notes=[note] if is_among else [])


def _cells(presenter: SitePresenter, own: SiteLevels, row: int) -> list[str]:
    level, value = own.levels[row], presenter.value
    predictive = own.predictive[row] if own.predictive else None
    return [value(level.value), value(level.lower), presenter.upper(level), value(predictive)]


def steps_table(presenter: SitePresenter, derivation: Derivation) -> Table:
    """From the area law to the predictive level, one factor a row."""
    own, row = presenter.result.tables[-1], presenter.row
    estimate, predictive, period = own.levels[row].value, own.predictive[row], presenter.period(row)
    steps = [(_FACTORS[name], factor) for name, factor in derivation.factors.items()]
    mean_row = len(steps)
    if estimate and predictive:
        growth = msg("Growth, from that mean flood to the {period}-year estimate", period=period)
        steps.append((growth, estimate / derivation.mean_flood))
        margin = msg("Uncertainty, from the estimate to the predictive level")
        steps.append((margin, predictive / estimate))
    flood = derivation.by_area
    law = msg(
        "Area law: the mean flood for this area, which goes as its power {exponent:.2f}",
        exponent=derivation.exponent,
    )
    rows: list[list[Words]] = [[law, "", presenter.value(flood)]]
    for step, factor in steps:
        flood *= factor
        times = f"×{NO_BREAK}{presenter.language.number(factor, '.2f')}"
        rows.append([step, times, presenter.value(flood)])
    columns = [
        Column(msg("Step"), "text"),
        Column(msg("Factor")),
        Column(presenter.heading(msg("Flow")), "main"),
    ]
    made = table(presenter.language, columns, rows, styles={mean_row: "headline"})
    return replace(made, widths=(70, 13, 17))


def weights_table(
    presenter: SitePresenter, derivation: Derivation, regression: Regression
) -> Table:
    language = presenter.language
    factor, unit = presenter.for_gauges(regression)
    to_unit = area_factor(presenter.table.unit)
    has_names = any(regression.gauges[weight.row].name for weight in derivation.weights)
    rows = []
    for weight in derivation.weights:
        gauge = regression.gauges[weight.row]
        rows.append(
            [
                f"{gauge.id} {gauge.name or ''}".strip(),
                language.number(weight.distance_km, ".0f" if weight.distance_km >= 10 else ".1f"),
                precision.significant(to_unit * (gauge.area_km2 or 0.0), language),
                language.number(regression.years[weight.row], "d"),
                presenter.value(factor * regression.mean_floods[weight.row]),
                language.number(weight.weight, ".0%"),
            ]
        )
    columns = [
        Column(msg("Station"), "text"),
        Column(msg("Distance (km)")),
        Column(area_heading(presenter.table.unit)),
        Column(msg("Years")),
        Column(f"{language.say(msg('Mean flood'))} ({unit})"),
        Column(msg("Weight"), "main"),
    ]
    note = msg(
        "The weights of all the gauges add up to 100%, and some are negative. The method cannot "
        "tell whether a gauge is on the site’s own river, a tributary or another: judge that from "
        "this list."
    )
    made = table(language, columns, rows, notes=[note])
    return replace(made, widths=(44, 11, 13, 9, 13, 10)) if has_names else made


def traits_table(derivation: Derivation, language: Language, unit: str | None) -> Table:
    """The site's area and descriptors beside the gauges'."""
    at_gauges = msg("At the gauges")
    columns = [
        Column(msg("Descriptor"), "text"),
        Column(msg("Site"), "main"),
        Column(msg("least"), group=at_gauges),
        Column(msg("median"), group=at_gauges),
        Column(msg("greatest"), group=at_gauges),
        Column(msg("Gauges with less")),
    ]
    rows: list[list[Words]] = []
    styles = {}
    for index, trait in enumerate(derivation.traits):
        factor = 1.0 if index else area_factor(unit)
        figures = (factor * x for x in (trait.value, trait.least, trait.median, trait.most))
        name = trait.name if index else area_heading(unit)
        share = language.number(trait.share_below, ".0%")
        rows.append([name, *(language.number(x, ".4g") for x in figures), share])
        if not trait.least <= trait.value <= trait.most:
            styles[index] = "left-out"
    return table(language, columns, rows, styles=styles)


def checks_table(regression: Regression, language: Language) -> Table:
    period = language.number(regression.return_period, ".6g")
    passed = msg("Years above the {period}-year level", period=period)
    columns = [
        Column(msg("Trial"), "text"),
        Column(msg("Gauges")),
        Column(msg("Factorial error"), "main"),
        Column(msg("Coverage"), "main"),
        Column(msg("Estimate"), group=passed),
        Column(msg("Predictive level"), group=passed),
    ]
    rows: list[list[Words]] = [
        [
            LEFT_OUT[check.left_out],
            language.number(len(check.rows), "d"),
            language.number(check.factorial_error, ".2f"),
            language.number(check.coverage, ".0%"),
            language.number(check.share_above_estimate, ".1%"),
            language.number(check.share_above_predictive, ".1%"),
        ]
        for check in regression.checks
    ]
    note = msg(
        "About two in three median floods are predicted within the factorial error. Coverage is "
        "the share of gauges whose own {period}-year estimate lies in the band predicted for a "
        "record of that length: {confidence} is intended, and {chance} of years above the "
        "predictive level. The second trial is the better guide for a site with no gauge near it.",
        period=period,
        confidence=language.percent(regression.confidence, 6),
        chance=language.percent(1 / regression.return_period),
    )
    return table(language, columns, rows, notes=[note])


def method_facts(regression: Regression, language: Language) -> tuple[Fact, ...]:
    """For the auditor: the model, and the parameters that it was found to have."""
    mean, sd = regression.shape_prior
    method = msg(
        "The logarithms of the mean flood and of the L-CV are each a Gaussian-process regression "
        "on area, position and descriptors, fitted by restricted maximum likelihood. The shape k "
        "of the GEV is normal, with mean {mean} and s.d. {sd}. The estimate is the median over "
        "draws of all three.",
        mean=mean,
        sd=sd,
    )
    pairs: list[tuple[Words, Words]] = [(msg("Regression"), method)]
    labels = (msg("Covariance of the mean flood"), msg("Covariance of the L-CV"))
    for label, parameters in zip(labels, regression.covariances.values(), strict=True):
        figures = (f"{key}{NO_BREAK}{language.number(x, '.3g')}" for key, x in parameters.items())
        pairs.append((label, " · ".join(figures)))
    return facts(language, pairs)
