"""Which years are used: by the agency's flags, then by the config's exclusions and inclusions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.core.record import Flag, Role
from hydrofreq.core.years import YearConvention, YearSpan, parse_period
from hydrofreq.series.journal import Journal, name_years
from hydrofreq.series.rules import SampleRules, StationRules
from hydrofreq.series.sample import Observation

_SET_APART: dict[Role, Message] = {
    "rejected": msg("Rejected by the agency."),
    "dam_failure": msg("Caused by a dam failure, so not a natural flood."),
    "opportunistic": msg("Measured by chance, outside the systematic record."),
    "accumulated": msg("A total over several days."),
}


@dataclass(frozen=True)
class Ruling:
    """One entry of `exclude` or `include`."""

    text: str
    period: YearSpan
    reason: str
    include: bool


@dataclass(frozen=True)
class Selection:
    """The rules for one station, with its flags and years resolved."""

    rules: SampleRules
    convention: YearConvention
    flags: Mapping[str, Flag]
    rulings: tuple[Ruling, ...]

    @property
    def sign(self) -> int:
        """Multiplies a value so that larger is more extreme."""
        return 1 if self.rules.extreme == "maximum" else -1

    def roles(self, codes: Iterable[str]) -> set[Role]:
        return {self.flags[code].role for code in codes if code in self.flags}

    def flag_reason(self, codes: Iterable[str]) -> Message | None:
        """Why a value with these flags is left out, if it is."""
        for code in codes:
            role = self.flags[code].role if code in self.flags else "information"
            for key, reason in self.rules.exclude_flags.items():
                if key == code or key.lower() == role:
                    return msg("Excluded for its flag {code}: {reason}", code=code, reason=reason)
            if role in _SET_APART:
                return _SET_APART[role]
        return None

    def ruling(self, year: int | None) -> Ruling | None:
        """The narrowest entry that names the year, so that a year may be excepted from a period."""
        naming = (ruling for ruling in self.rulings if year in ruling.period)
        return min(naming, key=lambda r: r.period.last - r.period.first, default=None)

    def exclusion(self, year: int | None) -> Message | None:
        ruling = self.ruling(year)
        if ruling is None or ruling.include:
            return None
        return msg("Excluded: {reason}", reason=ruling.reason)

    def bounded(self, observation: Observation) -> Observation:
        """The observation with the bound that its flags imply."""
        roles = self.roles(observation.flags)
        if observation.value is None or not roles & {"below", "above"}:
            return observation
        if "above" in roles:
            return replace(observation, lower=observation.value)
        return replace(observation, upper=observation.value)


def selection_for(
    rules: SampleRules, station: StationRules, convention: YearConvention, flags: Mapping[str, Flag]
) -> Selection:
    rulings = tuple(
        Ruling(text, parse_period(text, convention), reason, include)
        for include, entries in ((False, station.exclude), (True, station.include))
        for text, reason in sorted(entries.items())
    )
    return Selection(rules, convention, flags, rulings)


def force_in(
    observations: Sequence[Observation], selection: Selection, journal: Journal
) -> list[Observation]:
    """Apply `include`. A year still counts once, and a historic peak must be named by itself."""
    result = list(observations)
    gauged = {o.year for o in result if o.used and not o.historic}
    valued = [(index, o) for index, o in enumerate(result) if o.face_value is not None]
    forced = []
    for index, o in sorted(valued, key=lambda item: -selection.sign * (item[1].face_value or 0)):
        ruling = selection.ruling(o.year)
        if ruling is None or not ruling.include:
            continue
        reason = msg("Included by the analyst: {reason}", reason=ruling.reason)
        if o.year in gauged:
            excepted = any(o.year in r.period for r in selection.rulings if not r.include)
            result[index] = replace(o, reason=reason) if o.used and excepted else o
            continue
        if o.historic and ruling.period.first != ruling.period.last:
            continue
        result[index] = replace(o, used=True, historic=False, reason=reason)
        gauged.add(o.year)
        forced.append(o.year)
    if forced:
        message = nmsg(
            "{count} year that the rules leave out is used at the analyst's request ({years}).",
            "{count} years that the rules leave out are used at the analyst's request ({years}).",
            len(forced),
            years=name_years(forced, selection.convention),
        )
        journal.warn("forced-in", "note", message)
    return result


def warn_of_idle_rulings(
    observations: Sequence[Observation],
    selection: Selection,
    journal: Journal,
    historical: Sequence[YearSpan] = (),
) -> None:
    """A mistyped year would otherwise pass unseen. `historical` years can be excluded too."""
    idle = tuple(
        ruling.text
        for ruling in selection.rulings
        if not any(
            o.year in ruling.period and (o.face_value is not None or not ruling.include)
            for o in observations
        )
        and (ruling.include or not any(map(ruling.period.overlaps, historical)))
    )
    if idle:
        message = msg(
            "The analyst excludes or includes {years}, for which the record has no value.",
            years=idle,
        )
        journal.warn("year-not-in-record", "caution", message)
