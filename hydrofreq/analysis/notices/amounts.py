"""Notices about figures of the config that may be in another unit than was meant."""

from collections.abc import Iterator

import numpy as np

from hydrofreq.analysis.fitter import Fitter
from hydrofreq.analysis.levels import sentences
from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.series.sample import MIXED_UNITS

# How far beyond the record is far: a ratio, or for levels a multiple of the record's range.
_FAR_RATIO = 5
_FAR_RANGES = 3


def amount_notices(fitter: Fitter, settings: IntervalSettings) -> Iterator[Notice]:
    """Warn if a value under `assess`, or the low-outlier threshold, may be in the wrong unit.

    Only a bare number can be misread, since it is taken to be in the unit of the station's file.
    """
    sample = fitter.sample
    yield from _not_assessed(fitter, settings)
    bare = [amount for amount in settings.assess if not isinstance(amount, str)]
    suspects = [
        _how_it_was_read(msg("A value to assess"), number, fitter)
        for number in bare
        if _is_far(fitter.in_sample_unit(number), fitter)
        or _fits_only_in_report_unit(number, fitter)
    ]
    threshold = settings.ema.low_outlier_threshold
    if isinstance(threshold, float):
        bare.append(threshold)
        # A threshold lies low by nature, so it is suspect only where there are two units.
        read = fitter.in_sample_unit(threshold)
        misplaced = _is_far(read, fitter) or read > np.median(fitter.values)
        if misplaced and sample.unit != sample.file_unit:
            suspects.append(_how_it_was_read(msg("The low-outlier threshold"), threshold, fitter))
    if suspects:
        yield Notice("figure-outside-record", "caution", _check_the_unit(suspects, fitter))
    if bare and any(notice.code == MIXED_UNITS for notice in sample.notices):
        message = msg(
            "Figures that the analyst gave without a unit are read in {unit}, the unit of "
            "the first file. Check that those under assess and ema.low_outliers were meant "
            "so.",
            unit=sample.file_unit or "",
        )
        yield Notice("unit-of-settings", "caution", message)


def _not_assessed(fitter: Fitter, settings: IntervalSettings) -> Iterator[Notice]:
    """Warn of each value under `assess` whose unit cannot be converted to the sample's."""
    for amount in settings.assess:
        try:
            fitter.in_sample_unit(amount)
        except HydrofreqError as error:
            message = msg(
                "No return period is given for {value}. {why}", value=amount, why=error.message
            )
            yield Notice("not-assessed", "caution", message)


def _is_far(value: float, fitter: Fitter) -> bool:
    """Whether a value in the sample's unit lies far above or far below the record."""
    record = fitter.values
    if fitter.nonnegative is False:
        reach = _FAR_RANGES * np.ptp(record)
        return not record.min() - reach <= value <= record.max() + reach
    positive = record[record > 0]
    far_below = value != 0 and value < min(positive.min(), np.median(positive) / _FAR_RATIO)
    return bool(far_below or value > _FAR_RATIO * record.max())


def _fits_only_in_report_unit(number: float, fitter: Fitter) -> bool:
    """Whether a number lies within the record in the report's unit, but not in the file's."""
    lowest, highest = fitter.values.min(), fitter.values.max()
    as_read = fitter.in_sample_unit(number)
    return bool(lowest <= number <= highest and not lowest <= as_read <= highest)


def _how_it_was_read(subject: Message, number: float, fitter: Fitter) -> Message:
    """Say in which unit a bare number was read, and what that is in the report's unit."""
    sample = fitter.sample
    read = _with_unit(number, sample.file_unit)
    if sample.unit != sample.file_unit:
        converted = _with_unit(fitter.in_sample_unit(number), sample.unit)
        read = msg("{read}, which is {converted}", read=read, converted=converted)
    return msg("{subject} is read as {read}.", subject=subject, read=read)


def _check_the_unit(suspects: list[Message], fitter: Fitter) -> Message:
    """Join the suspect readings with the range of the record, and advise checking the unit."""
    advice = msg(
        "The record runs from {lowest:.7g} to {highest}: check the unit that was meant.",
        lowest=float(fitter.values.min()),
        highest=_with_unit(float(fitter.values.max()), fitter.sample.unit),
    )
    # Three show the fault, and two hundred would fill the page.
    return sentences([*suspects[:3], advice]) or advice


def _with_unit(value: float, unit: str | None) -> Message:
    """Write a value to seven significant digits, with its unit if it has one."""
    rounded = float(f"{value:.7g}")
    if unit:
        return msg("{value} {unit}", value=rounded, unit=unit)
    return msg("{value}", value=rounded)
