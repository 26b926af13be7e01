"""Notices about the design table: how far it reaches, and what its limits are worth."""

from collections.abc import Iterator, Sequence

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.levels import method_for
from hydrofreq.analysis.results import Estimate, Levels
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.messages import Message, Notice, msg, with_unit

# A return period of more than this many times the record's length is an extrapolation.
_FAR = 3
# The default table runs to 1,000 years at every station, so width is judged where most design is
# done: at the row nearest to this.
_USUAL_PERIOD = 100
# A wide interval reaches this many times the estimate, or spans this many times the record's range.
_WIDE = 3
UNBOUNDED = 10
"""An upper limit beyond this many times its estimate means nothing."""
_MANY_FAILED = 0.05


def design_notices(
    design: Levels, fitter: Fitter, bounding: str, settings: IntervalSettings
) -> Iterator[Notice]:
    """Warn of extrapolation in the design table, and of limits that are missing, wide or moved.

    `bounding` is the candidate that gave the limits.
    """
    rows = dict(zip(settings.return_periods, design.levels, strict=True))
    years = round(fitter.sample.length)
    if fitter.uses_history(design.candidate):
        years = fitter.data.years
    if far := [period for period in rows if period > _FAR * years]:
        message = msg(
            "From the {period:.6g}-year row on, the table reaches beyond {times} times the "
            "{years} years of record: those values depend more on the distribution than on the "
            "data.",
            period=min(far),
            times=_FAR,
            years=years,
        )
        yield Notice("extrapolation", "note", message)

    _, why = method_for(fitter, bounding, settings.interval)
    if why:
        yield Notice("interval-method", "note" if fitter.censors(bounding) else "caution", why)
    if any(_lacks_a_limit(row, fitter) for row in rows.values()):
        message = msg("Some limits of the design table are missing. {why}", why=design.note or "")
        yield Notice("no-limits", "caution", message)
    if design.failed_draws:
        message = msg(
            "{count} of the {draws} simulated samples could not be fitted, so the interval may be "
            "too narrow.",
            count=design.failed_draws,
            draws=settings.draws,
        )
        many = design.failed_draws > _MANY_FAILED * settings.draws
        yield Notice("failed-draws", "caution" if many else "note", message)

    usual = min(rows, key=lambda period: max(period / _USUAL_PERIOD, _USUAL_PERIOD / period))
    yield from _width_notices(usual, rows[usual], fitter)
    yield from _zero_notices(rows, fitter)
    if unfitted := below_low_outliers(design, fitter, settings.return_periods):
        yield Notice("below-low-outliers", "caution", unfitted)
    if moved := tuple(period for period, row in rows.items() if row.on_a_limit):
        message = msg(
            "The estimate lies outside the computed interval ({periods:.6g} years), whose limit is "
            "moved to meet it. Compare the other candidates before relying on either.",
            periods=tuple(map(float, sorted(moved))),
        )
        yield Notice("estimate-outside-interval", "caution", message)


def _lacks_a_limit(row: Estimate, fitter: Fitter) -> bool:
    """Whether a limit is missing. Figures below a threshold are blank by design."""
    if fitter.sample.over_threshold:
        return row.value is not None and row.upper is None
    return row.lower is None or row.upper is None


def below_low_outliers(levels: Levels, fitter: Fitter, periods: Sequence[float]) -> Message | None:
    """Say which rows of a Bulletin 17C table lie below its low-outlier threshold, if any do."""
    censored = fitter.fit(levels.candidate).low_outliers
    if censored is None or not censored.threshold:
        return None
    threshold = censored.threshold
    rows = zip(periods, levels.levels, strict=True)
    low = sorted(float(t) for t, row in rows if row.value is not None and row.value < threshold)
    if not low:
        return None
    return msg(
        "The estimates for {periods:.6g} years lie below the low-outlier threshold, "
        "{threshold}, where the curve is not fitted: do not use them.",
        periods=tuple(low),
        threshold=with_unit(threshold, fitter.sample.unit),
    )


def _width_notices(period: float, row: Estimate, fitter: Fitter) -> Iterator[Notice]:
    """Warn if the interval of this row is very wide.

    For maxima of a variable with a true zero, the upper limit is compared with the estimate. For
    any other that ratio means nothing, so the width is compared with the range of the record.
    """
    if row.value is None or row.lower is None or row.upper is None:
        return
    if fitter.sample.extreme == "maximum" and fitter.nonnegative is not False:
        if row.value > 0 and row.upper > _WIDE * row.value:
            message = msg(
                "The interval is very wide: the {period:.6g}-year value may be {ratio} times "
                "the estimate. The record alone does not settle it.",
                period=period,
                ratio=float(f"{row.upper / row.value:.2g}"),
            )
            if row.upper > UNBOUNDED * row.value:
                message = msg(
                    "The interval is very wide: the record does not bound the {period:.6g}-year "
                    "value.",
                    period=period,
                )
            yield Notice("wide-interval", "caution", message)
        return
    ratio = (row.upper - row.lower) / float(fitter.values.max() - fitter.values.min())
    if ratio > _WIDE:
        message = msg(
            "The interval is very wide: that of the {period:.6g}-year value is {ratio} times "
            "the range of the whole record.",
            period=period,
            ratio=float(f"{ratio:.2g}"),
        )
        yield Notice("wide-interval", "caution", message)


def _zero_notices(rows: dict[float, Estimate], fitter: Fitter) -> Iterator[Notice]:
    """Warn if an estimate or a lower limit reaches zero although the record never does."""
    if fitter.nonnegative is False or fitter.values.min() <= 0:
        return
    dry = [period for period, row in rows.items() if row.value is not None and row.value <= 0]
    low = [period for period, row in rows.items() if row.lower is not None and row.lower <= 0]
    if dry:
        message = msg(
            "The distribution reaches zero at {period:.6g} years, although no year of the record "
            "does. Compare a distribution of the logarithms.",
            period=min(dry),
        )
        yield Notice("estimate-at-zero", "caution", message)
    elif low:
        message = msg(
            "The lower limit falls to zero or below at {period:.6g} years, where it says nothing.",
            period=min(low),
        )
        floods = fitter.sample.extreme == "maximum"
        yield Notice("limit-at-zero", "caution" if floods else "note", message)
