"""A finished sample in another unit."""

from collections.abc import Sequence
from dataclasses import replace

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.core.units import UnitError, implied_variable
from hydrofreq.series.journal import Journal
from hydrofreq.series.sample import Observation, Sample
from hydrofreq.series.sources import converter
from hydrofreq.series.specification import scaled


def in_unit(sample: Sample, unit: str | None, journal: Journal) -> Sample:
    if unit is None or not sample.observations:
        return sample
    if sample.unit is None:
        message = msg(
            "The data state no unit, so they are not converted to {unit}. Set the source's unit.",
            unit=unit,
        )
        journal.warn("not-converted", "caution", message)
        return sample
    try:
        if sample.variable == "rainfall" and implied_variable(unit) == "flow":
            raise UnitError(msg("Rainfall is not a flow."))
        scale = converter(sample.unit, unit, sample.station.area_km2)
    except HydrofreqError as error:
        message = msg("The values stay in {unit}. {why}", unit=sample.unit, why=error.message)
        journal.warn("not-converted", "note", message)
        return sample
    if unit != sample.unit:
        journal.reading.append(msg("Values are converted from {unit}.", unit=sample.unit))

    def converted(observations: Sequence[Observation]) -> tuple[Observation, ...]:
        return tuple(
            replace(
                o,
                value=scale(o.value),
                lower=scale(o.lower),
                upper=scale(o.upper),
                masked=o.masked and replace(o.masked, value=scale(o.masked.value)),
            )
            for o in observations
        )

    if over := sample.over_threshold:
        over = replace(
            over,
            threshold=scale(over.threshold) or 0.0,
            annual=converted(over.annual),
            others=tuple(
                (scale(u) or 0.0, tuple(scale(x) or 0.0 for x in xs)) for u, xs in over.others
            ),
            outline=tuple((year, scale(top)) for year, top in over.outline),
            extent=tuple(scale(end) or 0.0 for end in over.extent),
        )
    return replace(
        sample,
        unit=unit,
        observations=converted(sample.observations),
        over_threshold=over,
        thresholds=tuple(
            replace(t, lower=scale(t.lower), upper=scale(t.upper)) for t in sample.thresholds
        ),
        specification=sample.specification and scaled(sample.specification, scale),
    )
