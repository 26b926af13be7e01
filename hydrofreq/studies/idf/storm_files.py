"""A design storm as files: a table, and a time series that EPA SWMM reads."""

from hydrofreq.core.durations import HOUR
from hydrofreq.core.units import UnitError, convert
from hydrofreq.report.tables.cells import write_rows
from hydrofreq.report.tables.results import csv_table
from hydrofreq.studies.idf.result import DesignStorm, IdfResult
from hydrofreq.studies.idf.rows import storm_rows
from hydrofreq.studies.idf.tables import STORMS


def storm_csv(result: IdfResult, storm: DesignStorm) -> bytes:
    """The storm's rows of the table of storms."""
    return csv_table(STORMS, [write_rows([*STORMS.columns], [storm_rows(result, storm)])])


def swmm_series(result: IdfResult, storm: DesignStorm) -> bytes:
    """An external time series of intensities, timed from the start of the simulation.

    SWMM takes rain in inches or in millimetres, as the model's flow units imply. Its comments say
    which this is, and how to declare the rain gage.
    """
    factor, unit = _swmm_unit(result.unit)
    station = " ".join(result.subject.id.split())[:80]
    lines = [
        f";Design storm {storm.asked.name} at station {station}, by alternating blocks",
        f";Total depth {factor * sum(storm.depths):.4f}. {unit}",
        f";[RAINGAGES]   gage1  INTENSITY  {_clock(storm.step)}  1.0  TIMESERIES  storm1",
        ';[TIMESERIES]  storm1  FILE  "the path of this file"',
    ]
    for place, depth in enumerate((*storm.depths, 0.0)):
        lines.append(f"{_clock(place * storm.step)} {factor * depth * HOUR / storm.step:.6f}")
    return "".join(f"{line}\n" for line in lines).encode()


def _swmm_unit(unit: str | None) -> tuple[float, str]:
    """What the depths are multiplied by, and a sentence on the unit that results."""
    if unit == "in":
        return 1.0, "Intensities in in/h, for a model in US units (CFS, GPM or MGD)"
    try:
        factor = convert(1.0, unit or "", "mm")
    except UnitError:
        return 1.0, "The data state no known unit: check that it is the model's, mm or inches"
    return factor, "Intensities in mm/h, for a model in metric units (CMS, LPS or MLD)"


def _clock(minutes: float) -> str:
    hours, rest = divmod(round(minutes), HOUR)
    return f"{hours}:{rest:02d}"
