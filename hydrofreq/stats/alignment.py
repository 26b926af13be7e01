"""pandas and xarray input, matched by its labels and not by its order.

Neither library is imported here: their objects are known by their methods.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrofreq.core.messages import msg
from hydrofreq.stats.errors import ArgumentError

_YEARS = (1500, 2200)
_LISTED = 8


def as_pandas(data: Any) -> Any:
    """An xarray object as the Series or DataFrame with the same labels; anything else as it is."""
    if hasattr(data, "to_pandas") and hasattr(data, "dims") and len(data.dims) <= 2:
        return data.to_pandas()
    return data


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

    That order is the index of `values` if it is a Series, else `years`, else the index of the
    first covariate that is a Series. Lists and arrays are taken to be in it already.
    """
    given = {name: as_pandas(column) for name, column in as_pandas(covariates).items()}
    indexed = {name: column for name, column in given.items() if is_series(column)}
    if not indexed:
        return given
    if is_series(values):
        order = values.index
    elif years and None not in years:
        order = years
    elif "year" in given and "year" not in indexed:
        order = list(given["year"]) if np.ndim(given["year"]) == 1 else []
    else:
        name, first = next(iter(indexed.items()))
        order = first.index
        if values is not None:
            _require_time_order(name, first)
    return given | {name: _in_order(name, column, order) for name, column in indexed.items()}


def _require_time_order(name: str, column: Any) -> None:
    """Values without labels are taken to run forward in time."""
    years = years_of(column.index)
    if years and years != sorted(years):
        raise ArgumentError(
            msg(
                "The covariate {name} is not in order of time, and the values have no years to "
                "match it by. Give the values as a Series by year.",
                name=name,
            )
        )


def _in_order(name: str, column: Any, order: Any) -> ArrayLike:
    labels, wanted = list(column.index), list(order)
    if labels == wanted:
        return np.asarray(column)
    own_years, wanted_years = years_of(column.index), years_of(order)
    if own_years and wanted_years:
        if not set(wanted) <= set(labels):
            labels, wanted = own_years, wanted_years
    elif wanted_years and labels == list(range(len(labels))):
        return np.asarray(column)  # Rows that are merely numbered are a list.
    elif own_years and wanted == list(range(len(wanted))):
        _require_time_order(name, column)
        return np.asarray(column)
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
