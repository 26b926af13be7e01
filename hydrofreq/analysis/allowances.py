"""Design values: a figure of the design table, times the allowances that a guideline asks for.

Allowances never alter an estimate or its limits, and hydrofreq supplies none of its own.
"""

from collections.abc import Iterator, Sequence
from math import prod

from hydrofreq.analysis.results import DesignValues, Estimate
from hydrofreq.analysis.settings import Allowance, DesignBasis
from hydrofreq.core.messages import Notice, msg

# Published factors for climate, for peak over daily mean and for area lie within these.
_LEAST_USUAL_FACTOR, _LARGEST_USUAL_FACTOR = 0.5, 5.0

ALLOWANCE_CODES = (
    "no-design-value",
    "less-severe-basis",
    "allowance-on-levels",
    "unusual-allowance",
)
"""Those of `allowance_notices`."""
BASIS_NAMES = {
    "estimate": msg("estimate"),
    "predictive": msg("predictive level"),
    "upper": msg("upper limit"),
    "lower": msg("lower limit"),
}


def design_values(
    levels: Sequence[Estimate],
    predictive: Sequence[float | None],
    basis: DesignBasis,
    allowances: Sequence[Allowance],
) -> DesignValues:
    """The design value of each row. A row that lacks the figure named by `basis` has none.

    `predictive` is empty where the method gives no predictive levels.
    """
    figures = {
        "estimate": [level.value for level in levels],
        "predictive": list(predictive) or [None for _ in levels],
        "upper": [level.upper for level in levels],
        "lower": [level.lower for level in levels],
    }[basis]
    factor = prod(allowance.factor for allowance in allowances)
    values = [None if figure is None else figure * factor for figure in figures]
    return DesignValues(basis, tuple(allowances), tuple(figures), tuple(values))


def allowance_notices(
    design: DesignValues, *, minima: bool = False, has_datum: bool = False
) -> Iterator[Notice]:
    """Warn of design values that are missing, or that may not be what the user meant.

    `has_datum` says that the values are measured from an arbitrary zero, as water levels are.
    """
    basis = BASIS_NAMES[design.basis]
    if design.basis != "estimate" and None in design.figures:
        message = msg(
            "This method does not give the {basis} for every return period, so some rows "
            "have no design value. Choose another design_basis or interval method.",
            basis=basis,
        )
        yield Notice("no-design-value", "caution", message)
    if design.basis == ("upper" if minima else "lower"):
        message = msg(
            "The design values rest on the {basis}, which is the less severe of the two limits. "
            "Check design_basis.",
            basis=basis,
        )
        yield Notice("less-severe-basis", "caution", message)
    is_negative = any(figure is not None and figure < 0 for figure in design.figures)
    if design.allowances and (has_datum or is_negative):
        message = msg(
            "The allowances multiply values whose zero is arbitrary, so their effect depends on "
            "the datum. A factor meant for flows does not apply to levels."
        )
        yield Notice("allowance-on-levels", "caution", message)
    for allowance in design.allowances:
        if not _LEAST_USUAL_FACTOR <= allowance.factor <= _LARGEST_USUAL_FACTOR:
            message = msg(
                "The allowance “{name}” multiplies by {factor:.6g}, which is unusual. To add 20%, "
                "write factor: 1.2.",
                name=allowance.name,
                factor=allowance.factor,
            )
            yield Notice("unusual-allowance", "caution", message)
