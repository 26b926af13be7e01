"""What speaks for and against taking columns or sheets for stations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydrofreq.core.messages import Message, Notice, msg
from hydrofreq.core.units import implied_variable, normalise_unit, parse_unit
from hydrofreq.readers.agency import listed
from hydrofreq.readers.durations import duration_columns
from hydrofreq.readers.errors import excerpt
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.table import vocabulary as v
from hydrofreq.readers.table.derived import Values, find_derived
from hydrofreq.readers.table.headings import Heading
from hydrofreq.readers.table.remarks import explain_remark
from hydrofreq.readers.table.titles import looks_like_id
from hydrofreq.readers.table.unit_text import unknown_unit, whole_unit

_FEWEST_VALUES = 8
# The standard deviation that levels in metres hardly exceed.
_LEVEL_SPREAD = 3


@dataclass(frozen=True, eq=False)
class Candidate:
    """A column or sheet that may be a station. The values of all candidates share their rows.

    `name` would be its id. `variable` is what the file or the config says that it holds.
    """

    name: str
    heading: Heading
    values: Values
    variable: str


def measure(heading: Heading) -> str | None:
    """What a column measures, as far as its header or unit shows: a variable, or else a unit."""
    if heading.variable != "other" and (
        heading.unit or heading.words & v.QUANTITY or heading.group
    ):
        return heading.variable
    implied = implied_variable(heading.unit)
    if implied == "other" or heading.words & v.OTHER_QUANTITY:
        return heading.unit or unknown_unit(heading.text)
    return implied


def are_alike(columns: Sequence[Heading]) -> bool:
    """Stations side by side measure one thing. Units such as cm and °C are one gauge's."""
    if any(heading.text.endswith(("(A)", "(B)")) for heading in columns):
        # `(C)` is then one more letter, and not degrees.
        columns = [replace(h, text=h.text.removesuffix("(C)").removesuffix("(F)")) for h in columns]
    measures = set(map(measure, columns))
    # Beside `Nidd (mm)`, a plain `Ouse` is rainfall too; beside degrees, it may be anything.
    if None in measures and any(_has_other_unit(heading) for heading in columns):
        return False
    return len(measures - {None}) <= 1


def is_other_quantity(heading: Heading) -> bool:
    """Whether a header shows that its column is no flow, level or rainfall."""
    is_worded = heading.words & v.OTHER_QUANTITY and not names_a_gauge(heading.bare)
    return heading.variable == "other" and (bool(is_worded) or _has_other_unit(heading))


def _has_other_unit(heading: Heading) -> bool:
    """Whether its unit is none that flows, levels or rainfall are converted between."""
    unit = heading.unit or unknown_unit(heading.text)
    return heading.variable == "other" and unit is not None and not parse_unit(whole_unit(unit))


def stated_variable(heading: Heading, titled: str, options: ReadOptions) -> str:
    """What a column holds by its header or unit, else by the titles, else by the config."""
    configured = options.variable or implied_variable(normalise_unit(options.unit or ""))
    said = (heading.variable, implied_variable(heading.unit), titled, configured)
    return next((variable for variable in said if variable != "other"), "other")


def names_a_gauge(name: str) -> bool:
    """Whether a name is a station's on its face: `27001`, `Station 2`, `River Nidd`."""
    words = v.words(name)
    if len(words) > 1 and words[-1] in v.RIVER | v.WATERCOURSE:
        return True
    # `River temperature` and `Gauge height` are variables.
    if set(words) & (v.OTHER_QUANTITY | v.LEVEL):
        return looks_like_id(name)
    is_called_so = len(words) > 1 and bool(set(words) & (v.STATION | v.RIVER))
    return is_called_so or looks_like_id(name) or bool(re.search(r"(?<![\d.,])\d{5}", name))


def speaks_for_stations(candidates: Sequence[Candidate]) -> bool:
    """Whether each is named as a gauge, or the file says of each that it holds the same thing."""
    if all(names_a_gauge(candidate.name) for candidate in candidates):
        return True
    headings = [candidate.heading for candidate in candidates]
    # `Nidd (m3/s)` beside `Ouse (m3/s)`. Many of one gauge's variables are in mm or m.
    if all(implied_variable(h.unit) == "flow" and not h.words & v.QUANTITY for h in headings):
        return True
    # `Flow` above or below each name.
    quantities = {
        c.heading.group if c.name == c.heading.bare else c.heading.bare for c in candidates
    }
    return len(quantities) == 1 and all(heading.variable != "other" for heading in headings)


def misfit_reasons(candidates: Sequence[Candidate]) -> dict[Candidate, Message]:
    """The candidates whose values are of another kind than the rest's, each with the reason."""
    given = {c: _measured(c.values) for c in candidates}
    is_rounded = not any((values % 1).any() for values in given.values())
    coded = {c for c in candidates if _are_codes(given[c], is_rounded=is_rounded)}
    signed = {c for c in candidates if _lie_around_zero(given[c])}
    plain = [c for c in candidates if c not in coded and c not in signed and len(given[c])]
    if not plain:
        return {}
    spread = np.median([given[c].std() for c in plain])
    variables = {c.variable for c in plain}
    reasons = {}
    for candidate in candidates:
        name, heading = excerpt(candidate.name), candidate.heading
        is_own = candidate.name == heading.bare
        if names_a_gauge(candidate.name) or (heading.states_quantity and is_own):
            continue
        # Levels lie around zero too, but vary about as much as those on another datum do.
        is_index = (
            candidate in signed
            and "level" not in {*variables, candidate.variable}
            and (
                variables & {"flow", "rainfall"}
                or spread > max(5 * given[candidate].std(), _LEVEL_SPREAD)
            )
        )
        if candidate in coded:
            reasons[candidate] = msg("“{name}” holds only a few codes", name=name)
        elif is_index:
            reasons[candidate] = msg("“{name}” lies around zero, as an index does", name=name)
    return reasons


def objection(candidates: Sequence[Candidate]) -> Message | None:
    """Why the candidates, taken together, seem to be one station's; None if nothing shows it."""
    names = [candidate.name for candidate in candidates]
    columns = [candidate.values for candidate in candidates]
    if are_durations(candidates):
        return msg("they are named like durations, and their values keep their order in the rows")
    for name in names:
        if len(name) > 3 and explain_remark(name).role in ("provisional", "estimated", "doubtful"):
            return msg("“{name}” is a status of data, and not a place", name=excerpt(name))
    # Among gauges, one may be published twice, or as the sum of its branches.
    gauges = {place for place, name in enumerate(names) if names_a_gauge(name)}
    if derived := find_derived(columns, gauges if 2 * len(gauges) > len(names) else set()):
        place, origins = derived
        return msg(
            "“{name}” can be computed from {others}",
            name=excerpt(names[place]),
            others=listed([names[origin] for origin in origins], 4),
        )
    return None


def are_durations(candidates: Sequence[Candidate]) -> bool:
    names = [candidate.name for candidate in candidates]
    if any(set(v.words(name)) & (v.STATION | v.RIVER) for name in names):
        return False
    return bool(duration_columns(names, [candidate.values for candidate in candidates]))


def not_stations(cause: Message, reason: Message) -> Message:
    return msg("{cause} They were not taken for stations, as {reason}.", cause=cause, reason=reason)


def taken_for_stations(file: str, *, tables: bool = False) -> Notice:
    """The caution where nothing speaks against stations, and nothing for them either.

    It names none of them, so that a station's results do not change when another is added.
    """
    message = msg(
        "The columns of {file} were taken for stations, although the file does not say so. If they "
        "are one station's, set columns.value to the one to read. If they are stations, confirm it "
        "with layout: wide.",
        file=file,
    )
    if tables:
        message = msg(
            "The sheets or tables of {file} were taken for stations, although the file does not "
            "say so. If they are one station's, set sheet or range to the one to read. If they are "
            "stations, confirm it with layout: wide.",
            file=file,
        )
    return Notice("taken-for-stations", "caution", message)


def labels_taken_for_stations(file: str, header: str) -> Notice:
    """The caution where only its repeated years or dates suggest that a column names stations."""
    message = msg(
        "The labels under “{name}” in {file} were taken for stations, although the file does not "
        "say so. If they are kinds of value at one station, keep one kind in the file. If they are "
        "stations, confirm it by setting columns.station to “{name}”.",
        name=excerpt(header),
        file=file,
    )
    return Notice("taken-for-stations", "caution", message)


def could_be_daily_flow(values: Values) -> bool:
    """A river's series is never far below zero, seldom zero, and has a long tail of floods."""
    given = _measured(values)
    if len(given) < _FEWEST_VALUES or _lie_around_zero(given) or given.std() == 0:
        return False
    skewness = np.mean((given - given.mean()) ** 3) / given.std() ** 3
    return bool(skewness > 1.2)


def _measured(values: Values) -> Values:
    """The numbers of a column, less a lone negative one that marks its gaps."""
    given = values[~np.isnan(values)]
    negative = given[given < 0]
    return given[given >= 0] if len(negative) and np.ptp(negative) == 0 else given


def _are_codes(values: Values, *, is_rounded: bool) -> bool:
    """Whether a column has a few whole numbers, each used again and again.

    A small river in whole numbers has few values too, but its extremes are rare. `is_rounded` says
    that no other column has decimals, so that whole numbers are no sign in themselves.
    """
    if len(values) < _FEWEST_VALUES or not values.any():
        return False
    codes, counts = np.unique(values, return_counts=True)
    if len(codes) == 1:
        return True
    most = len(values) / 2 if np.abs(codes).max() <= 12 else np.clip(len(values) / 20, 3, 12)
    if (codes % 1).any() or len(codes) > most:
        return False
    are_periods = np.count_nonzero(np.diff(values)) == len(codes) - 1 and counts.min() > 1
    are_ends_common = min(counts[0], counts[-1]) >= max(3, 0.4 * counts.max())
    # The floods of a stream that is mostly dry are few as well.
    is_mostly_dry = codes[-1] > 1 and 2 * np.count_nonzero(values) < len(values)
    are_fewest = len(codes) <= 3 and not is_rounded and not is_mostly_dry
    return bool(are_periods or are_ends_common or are_fewest)


def _lie_around_zero(values: Values) -> bool:
    return len(values) >= _FEWEST_VALUES and bool(0.15 <= (values < 0).mean() <= 0.85)
