"""The chain from an estimate to its design value, as page one of any report states it."""

from collections.abc import Callable

from hydrofreq.analysis.allowances import BASIS_NAMES
from hydrofreq.analysis.results import DesignValues
from hydrofreq.core.messages import msg
from hydrofreq.report.language import NO_BREAK, Language
from hydrofreq.report.views.notices import NoticeText

CHAIN = "chain"
"""The style of the remark that holds the chain. It is no warning."""


def chain(
    design: DesignValues,
    row: int,
    period: str,
    language: Language,
    with_unit: Callable[[float], str],
) -> tuple[NoticeText, ...]:
    """One remark: the figure of this row, each factor with its source, and their product.

    There is none if the row has no design value. `with_unit` prints a value.
    """
    figure, value = design.figures[row], design.values[row]
    if figure is None or value is None:
        return ()
    start = msg(
        "The {period}-year {basis}, {value}",
        period=period,
        basis=BASIS_NAMES[design.basis],
        value=with_unit(figure),
    )
    steps = [
        f"×{NO_BREAK}{language.number(own.factor, '.6g')} ({own.name}; {own.source})"
        for own in design.allowances
    ]
    if steps:
        sentence = msg(
            "{start}, {steps} gives {value}.",
            start=start,
            steps=" ".join(steps),
            value=with_unit(value),
        )
    else:
        sentence = msg("{start}, with no allowance added.", start=start)
    label = language.say(msg("Design value"))
    return (NoticeText(CHAIN, label, language.say(sentence), pinned=True),)
