"""Array types and the numerical tools that several methods share."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

P = ParamSpec("P")
R = TypeVar("R")


def quiet(function: Callable[P, R]) -> Callable[P, R]:
    """Run without floating-point warnings.

    In a batch, NaN marks a sample with no solution and -inf a point outside the support. The
    calls that face users turn these into errors or counts.
    """
    return np.errstate(all="ignore")(function)


def frozen(values: Array) -> Array:
    """Make an array read-only, so that no caller can alter what a cache holds."""
    values.flags.writeable = False
    return values


def nonzero(shape: Array) -> Array:
    """Move a shape off 0 by too little to matter, so that expm1(k y) / k needs no special case."""
    return np.where(np.abs(shape) < 1e-100, 1e-100, shape)


def softplus(x: Array) -> Array:
    """ln(1 + exp(x)), which is -ln(1 - F) at log-odds x."""
    # Beyond 700 the exponential would overflow, and the result is x to the last digit.
    result = np.asarray(np.minimum(x, 700.0))
    np.log1p(np.exp(result, out=result), out=result)
    return np.asarray(np.maximum(result, x, out=result))


def polynomial(x: Array, coefficients: Array | tuple[float, ...]) -> Array:
    """The sum of coefficients[i] * x**i."""
    total = np.zeros(np.shape(x))
    for coefficient in coefficients[::-1]:
        total = total * x + coefficient
    return total


@quiet
def sum_with_tails(terms: Array) -> Array:
    """Sum along the last axis, continuing both ends as geometric series; NaN if one diverges.

    On an even grid of log-odds, a power-law tail gives terms in a constant ratio.
    """
    total = terms.sum(axis=-1)
    negligible = 1e-13 * np.abs(terms).max(axis=-1)
    for last, before in ((terms[..., -1], terms[..., -2]), (terms[..., 0], terms[..., 1])):
        ratio = last / before
        rest = np.where(ratio < 1, last * ratio / (1 - ratio), np.nan)
        total = total + np.where(np.abs(last) > negligible, rest, 0)
    return np.asarray(total)
