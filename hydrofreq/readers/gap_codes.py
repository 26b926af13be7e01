"""Numbers that stand for a gap: which are taken as missing, and which are only suspected."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hydrofreq.core.messages import Notice, nmsg
from hydrofreq.core.record import Variable
from hydrofreq.readers import numbers as cell
from hydrofreq.readers.numbers import Numbers

_SUSPECT = (9999, 99999, 999999, 9999.9, 9999.99, 99999.9, -99, -99.9, -777, -888)


def apply_gap_codes(numbers: Numbers, variable: Variable) -> tuple[Numbers, list[Notice]]:
    """Turn gap codes into missing values. Some cells are gaps for a flow, but not for a level."""
    value, kind = numbers.value, numbers.kind
    in_doubt = ~np.isin(value, numbers.vouched) & ~np.isnan(value)
    missing = (kind == cell.DRY) & (variable == "level")
    if variable in ("flow", "rainfall"):
        missing |= in_doubt & np.isin(value, (-99, -99.9, -99.99))
    notices = []
    if (code := _repeated_negative(value[in_doubt & ~missing], variable)) is not None:
        missing |= value == code
        message = nmsg(
            "{count} value of {value}, in a record that is otherwise never negative, was taken "
            "as a gap. If it is one, list it under missing; if not, under not_missing.",
            "{count} values of {value}, in a record that is otherwise never negative, were taken "
            "as gaps. If they are, list the number under missing; if not, under not_missing.",
            int((value == code).sum()),
            value=code,
        )
        notices.append(Notice("assumed-missing-mark", "caution", message))
    notices += _suspects(value[in_doubt & ~missing], variable)
    wrong = (kind == cell.TRACE) & (variable in ("flow", "level"))
    if missing.any() or wrong.any():
        kind = np.select([missing, wrong], [cell.MISSING, cell.UNREADABLE], kind).astype(np.int8)
        numbers = replace(numbers, value=np.where(missing, np.nan, value), kind=kind)
    return numbers, notices


def _repeated_negative(value: NDArray[np.float64], variable: Variable) -> float | None:
    """The one negative number, if it is repeated."""
    negative = value[value < 0]
    if not 1 < len(negative) < len(value) or np.ptp(negative) > 0:
        return None
    code = float(negative[0])
    if variable in ("flow", "rainfall"):
        return code
    # A level may sink just below its datum, and then lies close to the other low values.
    lowest = np.unique(value[value >= 0])[:6]
    is_apart = variable != "level" or lowest[0] - code > np.ptp(lowest)
    return code if code <= -1 and is_apart else None


def _suspects(value: NDArray[np.float64], variable: Variable) -> list[Notice]:
    """Values that were kept as numbers although they look like gap codes."""
    suspect = np.isin(value, _SUSPECT) & ((value < 0) | (value == value.max(initial=0)))
    negative = value[value < 0]
    # Measured values vary; gap codes are a few whole numbers, each used again and again.
    coded = len(negative) > 5 and not (negative % 1).any() and len(np.unique(negative)) <= 3
    if variable in ("flow", "rainfall") or (variable == "other" and coded):
        suspect |= value < 0
    if not suspect.any():
        return []
    message = nmsg(
        "{count} value ({value}) looks like a mark for missing data, but was read as a number. "
        "If it is one, list it under missing.",
        "{count} values (such as {value}) look like marks for missing data, but were read as "
        "numbers. If they are, list them under missing.",
        int(suspect.sum()),
        value=float(value[suspect][0]),
    )
    return [Notice("suspect-missing-mark", "caution", message)]
