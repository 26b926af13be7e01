"""What a backtest shows, in plain words and in a table for each return period."""

from collections.abc import Iterator, Sequence

from hydrofreq.analysis.backtest.design import (
    BY_CATCHMENT,
    DEFAULT,
    LEAST_FIT_YEARS,
    LEAST_TEST_YEARS,
)
from hydrofreq.analysis.backtest.tally import Outcome, Row
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report.language import NO_VALUE, Language
from hydrofreq.report.views.table import Column, Fact, Table, facts, table

# With fewer floods expected past the level, their count is uncertain by a third or more.
_LEAST_EXPECTED = 10
_PRESET = "gev/bayes (network)"
_UNSCORED = {
    "short": msg("too short"),
    "degenerate": msg("degenerate"),
    "undated": msg("without years"),
    "failed": msg("failed"),
    "excluded": msg("of another kind of sample"),
}


def at_period(outcome: Outcome, period: float | None = None) -> list[Row]:
    """The rows of one return period, by default the headline's. The default method is first."""
    period = period or outcome.design.return_periods[outcome.design.headline]
    return [row for row in outcome.rows if row.return_period == period]


def conclusion(outcome: Outcome, language: Language) -> list[str]:
    return [language.say(sentence) for sentence in _conclusion(outcome, language)]


def _conclusion(outcome: Outcome, language: Language) -> Iterator[Message]:
    if not (rows := at_period(outcome)):
        yield msg(
            "There are too few data to tell: no station has {fit} years to fit and {test} others "
            "to test.",
            fit=LEAST_FIT_YEARS,
            test=LEAST_TEST_YEARS,
        )
        return
    usual, period = rows[0], rows[0].return_period
    if usual.years < _LEAST_EXPECTED * period:
        yield msg(
            "There are too few data to tell which method is best for {period} years: a split has "
            "{years} test years, and {needed} are needed. Read the figures as a hint only.",
            period=language.number(period),
            years=usual.years,
            needed=round(_LEAST_EXPECTED * period),
        )
        return
    yield msg(
        "The default’s {period}-year level was passed in {seen} of the test years, where "
        "{meant} is intended.",
        period=language.number(period),
        seen=_percent(usual.exceeded_percent, language),
        meant=language.percent(1 / period),
    )
    widely_fitted = [row for row in rows if 2 * row.stations > usual.stations and row.loss_ratio]
    best = min(widely_fitted, key=lambda row: row.loss_ratio or 1, default=usual)
    if best.method == DEFAULT:
        yield msg("No method has a lower loss than the default.")
    else:
        yield _verdict(
            msg("{method} has the lowest loss.", method=best.method), best, outcome, language
        )
    for row in rows:
        if row.method == _PRESET != best.method:
            opening = msg("{method} is what the preset network adopts.", method=row.method)
            yield _verdict(opening, row, outcome, language)
        if row.method == BY_CATCHMENT and row.log_loss_ratio:
            yield msg(
                "{method} is what the preset catchment adopts. The usual loss favours low "
                "forecasts from other rivers, so judge it on the logarithms, where its loss is "
                "{loss} times the default’s. It gains most on records shorter than those fitted "
                "here.",
                method=row.method,
                loss=_ratio(row.log_loss_ratio, language),
            )


def _verdict(opening: Message, row: Row, outcome: Outcome, language: Language) -> Message:
    if (row.loss_ratio_upper or 1) < 1:
        verdict = msg("It does better than the default on these rivers")
    elif (row.loss_ratio_lower or 1) > 1:
        verdict = msg("It does worse than the default on these rivers")
    else:
        verdict = msg("There are too few data to tell it from the default")
    said = msg(
        "{opening} {verdict}: its loss is {loss} times the default’s ({limits}), and its interval "
        "{width} times as wide.",
        opening=opening,
        verdict=verdict,
        loss=_ratio(row.loss_ratio, language),
        limits=_limits(row, language),
        width=_ratio(row.width_ratio, language),
    )
    share = (1 - outcome.design.confidence) / 2
    if (missed := max(row.below_percent or 0, row.above_percent or 0)) <= 200 * share:
        return said
    return msg(
        "{said} That interval does not hold: {seen} of the stations fell outside it on one side, "
        "where {meant} is intended.",
        said=said,
        seen=_percent(missed, language),
        meant=language.percent(share),
    )


def _percent(figure: float | None, language: Language) -> str:
    return NO_VALUE if figure is None else language.percent(figure / 100, 2)


def _ratio(figure: float | None, language: Language, spec: str = ".2f") -> str:
    return NO_VALUE if figure is None else language.number(figure, spec)


def _limits(row: Row, language: Language) -> str:
    return f"{_ratio(row.loss_ratio_lower, language)}–{_ratio(row.loss_ratio_upper, language)}"


def scope(outcome: Outcome, language: Language) -> tuple[Fact, ...]:
    design = outcome.design
    split = nmsg(
        "{count} random half of the years", "{count} random halves of the years", len(design.splits)
    )
    if design.kind == "last":
        split = msg("the years from {year} on", year=str(min(design.splits[0], default="")))
    reasons = (msg("{why}: {n}", why=_UNSCORED[why], n=n) for why, n in outcome.left_out.items())
    return facts(
        language,
        [
            (msg("Stations scored"), language.number(outcome.stations, "d")),
            (msg("Stations left out"), " · ".join(map(language.say, reasons))),
            (msg("Tested on"), split if outcome.rows else None),
            (msg("Seed"), str(design.seed)),
        ],
    )


def scores_table(rows: Sequence[Row], language: Language) -> Table:
    loss, passed, band = msg("Loss"), msg("Test years past it (%)"), msg("Stations outside (%)")
    columns = [
        Column(msg("Method"), "text"),
        Column(msg("Stations")),
        Column(msg("ratio"), "main", loss),
        Column(msg("90% limits"), "span", loss),
        Column(msg("estimate"), group=passed),
        Column(msg("s.d."), group=passed),
        Column(msg("predictive"), group=passed),
        Column(msg("milder"), group=band),
        Column(msg("more extreme"), group=band),
        Column(msg("Width ratio")),
    ]
    cells = [
        [
            row.method,
            language.number(row.stations, "d"),
            _ratio(row.loss_ratio, language),
            _limits(row, language) if row.method != DEFAULT else "",
            _ratio(row.exceeded_percent, language),
            _ratio(row.exceeded_percent_sd, language),
            _ratio(row.predictive_exceeded_percent, language),
            _ratio(row.below_percent, language, ".1f"),
            _ratio(row.above_percent, language, ".1f"),
            _ratio(row.width_ratio, language),
        ]
        for row in rows
    ]
    return table(language, columns, cells)
