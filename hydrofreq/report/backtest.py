"""A backtest's table and page."""

from collections.abc import Sequence
from dataclasses import asdict, fields

from hydrofreq.analysis.backtest.tally import Outcome, Row
from hydrofreq.core.messages import Message
from hydrofreq.report import templating
from hydrofreq.report.figures.backtest import exceedances, losses
from hydrofreq.report.figures.on_page import on_page
from hydrofreq.report.settings import Presentation
from hydrofreq.report.tables.cells import write_rows
from hydrofreq.report.views.backtest import at_period, conclusion, scope, scores_table

COLUMNS = tuple(column.name for column in fields(Row))
MARKS = {
    "backtest.csv": ",".join(COLUMNS[:5]).encode(),
    "backtest.html": b'<meta name="generator" content="hydrofreq">',
}
"""What shows that a file of this name is an earlier backtest's."""


def render_backtest(
    outcome: Outcome, presentation: Presentation, failed_sources: Sequence[tuple[str, Message]]
) -> dict[str, bytes]:
    language, design = presentation.language, outcome.design
    headline = at_period(outcome)
    periods = dict.fromkeys((design.return_periods[design.headline], *design.return_periods))
    view = {
        "conclusion": conclusion(outcome, language),
        "scope": scope(outcome, language),
        "failed_sources": [language.say(why) for _, why in failed_sources],
        "figures": [
            on_page(draw(headline, language)) for draw in (losses, exceedances) if headline
        ],
        "tables": {
            language.number(period): scores_table(at_period(outcome, period), language)
            for period in periods
            if headline
        },
    }
    table = ",".join(COLUMNS) + "\n" + write_rows(COLUMNS, map(asdict, outcome.rows)).csv
    page = templating.render("backtest.html", presentation, view)
    return {"backtest.csv": table.encode(), "backtest.html": page.encode()}
