"""pandas and xarray input, matched by its labels and not by its order.

Neither library is imported here: their objects are known by their methods.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.messages import msg
from hydrofreq.stats.errors import ArgumentError

_YEARS = (1500, 2200)
_YEAR_HEADING = re.compile(r"(?i)year|jahr|ann[eé]e|^(?:wy|yr|an|a[nñ]o)$")
_LISTED = 8


def as_pandas(data: Any) -> Any:
    """A one-dimensional xarray object as the Series or DataFrame with the same labels; anything
    else as it is."""
    return data.to_pandas() if is_xarray(data) and len(data.dims) == 1 else data


def is_xarray(data: Any) -> bool:
    return hasattr(data, "to_pandas") and hasattr(data, "dims")


def is_series(data: Any) -> bool:
    return hasattr(data, "sort_index") and getattr(data, "ndim", None) == 1


def years_of(index: Any) -> list[int] | None:
    """The year of each label of an index of years or dates. None for any other index."""
    if hasattr(index, "year"):
        return [int(year) for year in index.year]
    labels = list(index)
    if labels and all(hasattr(label, "year") for label in labels):
        return [label.year for label in labels]
    try:
        numbers = np.array(labels, dtype=float)
    except (TypeError, ValueError):
        return None
    if numbers.ndim != 1 or not len(numbers) or (numbers != numbers.round()).any():
        return None
    is_year = _YEARS[0] <= numbers.min() and numbers.max() <= _YEARS[1]
    return [int(year) for year in numbers] if is_year else None


def in_time_order(values: Any) -> Any:
    """A Series by year or date sorted by its index; anything else as it is."""
    values = as_pandas(values)
    return values.sort_index() if is_series(values) and years_of(values.index) else values


def aligned_covariates(
    covariates: Mapping[str, Any], values: Any = None, years: Sequence[int | None] | None = None
) -> dict[str, ArrayLike]:
    """Each covariate in the order of the values.

    A Series by year or date is matched by year. Other Series are matched by the labels of their
    rows. Those, and lists, are then matched by year too if a covariate `year` gives their years.
    The years of the values are their own index, else `years`, else those of the covariates.
    """
    given = {name: as_pandas(column) for name, column in as_pandas(covariates).items()}
    given = _matched_by_row(given, values)
    listed = _listed_years(given)
    dated = {name: column for name, column in given.items() if _is_by_year(column)}
    if _is_by_year(values):
        wanted = values.index
    elif years and None not in years:
        wanted = years
    elif listed:
        wanted = listed
    elif dated:
        name, first = next(iter(dated.items()))
        wanted = first.index
        if values is not None:
            _require_time_order(name, first)
    else:
        return given

    aligned = {name: _picked_by_year(name, c.index, c, wanted) for name, c in dated.items()}
    if listed and not _are_the_same_years(listed, wanted):
        for name, column in given.items():
            if name not in dated and np.shape(column) == (len(listed),):
                aligned[name] = _picked_by_year(name, listed, column, wanted)
    return given | aligned


def _is_by_year(data: Any) -> bool:
    return is_series(data) and years_of(data.index) is not None


def _listed_years(given: Mapping[str, Any]) -> list[int] | None:
    """The years in a covariate such as `year` or `Water year`, which has no index of years."""
    for name in sorted(given, key=lambda name: name != "year"):
        column = given[name]
        is_listed = _YEAR_HEADING.search(str(name)) and np.ndim(column) == 1
        if is_listed and not _is_by_year(column) and (years := years_of(np.asarray(column))):
            return years
    return None


def _are_the_same_years(listed: list[int], wanted: Any) -> bool:
    """Row by row. A water year may differ by one from the year of its peak's date."""
    years = years_of(wanted) or listed
    if len(listed) != len(years):
        return False
    shifts = set(np.subtract(listed, years).tolist())
    are_dates = any(hasattr(label, "year") for label in wanted)
    return shifts <= {0} or (are_dates and (shifts <= {0, 1} or shifts <= {0, -1}))


def _matched_by_row(given: dict[str, Any], values: Any) -> dict[str, Any]:
    """Put the Series whose labels are no years in one order: the values', or else the first's."""
    by_row = {name: c for name, c in given.items() if is_series(c) and not _is_by_year(c)}
    if not by_row:
        return given
    has_rows = is_series(values) and not _is_by_year(values)
    wanted = list((values if has_rows else next(iter(by_row.values()))).index)
    matched: dict[str, ArrayLike] = {}
    for name, column in by_row.items():
        labels, numbered = list(column.index), list(range(len(wanted)))
        is_a_list = numbered in (labels, wanted) and not set(wanted) <= set(labels)
        if labels == wanted or is_a_list:
            matched[name] = np.asarray(column)
        else:
            matched[name] = _picked(name, labels, column, wanted)
    return given | matched


def _require_time_order(name: str, column: Any) -> None:
    """Values without years are taken to run forward in time."""
    years = years_of(column.index)
    if years and years != sorted(years):
        raise ArgumentError(
            msg(
                "The covariate {name} is not in order of time, and the values have no years to "
                "match it by. Give the values as a Series by year.",
                name=name,
            )
        )


def _picked_by_year(name: str, index: Any, column: Any, wanted: Any) -> ArrayLike:
    """By the very dates where the covariate has them all, and else by their years."""
    if list(index) == list(wanted):
        return np.asarray(column)
    if set(wanted) <= set(index):
        return _picked(name, list(index), column, list(wanted))
    return _picked(name, years_of(index) or [], column, years_of(wanted) or list(wanted))


def _picked(name: str, labels: list[Any], column: Any, wanted: list[Any]) -> ArrayLike:
    by_label = dict(zip(labels, column, strict=True))
    if len(by_label) < len(labels):
        raise ArgumentError(
            msg("The covariate {name} has several numbers for one year. Give one.", name=name)
        )
    if missing := [str(label) for label in wanted if label not in by_label]:
        raise ArgumentError(
            msg(
                "The covariate {name} is missing for: {years}.",
                name=name,
                years=tuple(missing[:_LISTED]),
            )
        )
    return [by_label[label] for label in wanted]
