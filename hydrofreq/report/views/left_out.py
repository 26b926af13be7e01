"""Values that are left out of the fit although they are more extreme than those in it."""

from collections.abc import Iterator
from textwrap import shorten

from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.readers_words import for_the_reader
from hydrofreq.series.exposure import OUT_OF_SEASON
from hydrofreq.series.sample import Observation, Sample

_MOST_NAMED = 3
_LONGEST_REASON = 200


def _size(sample: Sample, observation: Observation) -> float:
    """Larger is more extreme."""
    return sample.sign * (observation.face_value or 0)


def beyond_the_sample(sample: Sample) -> list[Observation]:
    """The unused values that pass every gauged value in use, the most extreme first.

    A historic peak must pass the historic peaks in use too.
    """
    if not sample.gauged:
        return []
    of_gauged = max(_size(sample, o) for o in sample.gauged)
    of_all = max(_size(sample, o) for o in sample.observations if o.used)
    seen = (*sample.observations, *(o.masked for o in sample.observations if o.masked))
    beyond = [
        o
        for o in seen
        if not o.used
        and o.reason != OUT_OF_SEASON
        and _has_a_least_size(sample, o)
        and _size(sample, o) > (of_all if o.historic else of_gauged)
    ]
    return sorted(beyond, key=lambda o: _size(sample, o), reverse=True)


def _has_a_least_size(sample: Sample, observation: Observation) -> bool:
    """False without a value, and for `<x` among maxima or `>x` among minima."""
    if not observation.censored:
        return observation.value is not None
    mildest = observation.lower if sample.extreme == "maximum" else observation.upper
    return mildest is not None


def _unaccounted(sample: Sample) -> list[Observation]:
    """Those beyond the sample, less any for which a historical flood of its year stands."""
    restated = {o.year for o in sample.observations if o.used and o.historic}
    return [o for o in beyond_the_sample(sample) if o.year not in restated]


def named(sample: Sample) -> list[Observation]:
    """The values that page one names and its plot marks."""
    return _unaccounted(sample)[:_MOST_NAMED]


def in_sentences(presenter: Presenter, whole_reasons: bool = False) -> Iterator[Message]:
    """Each named value with its year and its reason. A long reason is cut, unless it is wanted
    whole."""
    by_reason: dict[str, list[str]] = {}
    for observation in named(presenter.sample):
        reason = _reason(presenter, observation)
        by_reason.setdefault(reason, []).append(presenter.with_year(observation))
    for place, (reason, values) in enumerate(by_reason.items()):
        listed = "; ".join(values)
        if place:
            lead = msg("Also {values}.", values=listed)
        elif presenter.minima:
            lead = msg("Lower than any gauged value used: {values}.", values=listed)
        else:
            lead = msg("Higher than any gauged value used: {values}.", values=listed)
        why = reason if whole_reasons else shorten(reason, _LONGEST_REASON, placeholder="…")
        yield msg("{first} {second}", first=lead, second=why)
    if more := len(_unaccounted(presenter.sample)[_MOST_NAMED:]):
        yield nmsg(
            "{count} more such value is left out.", "{count} more such values are left out.", more
        )


def has_a_cut_reason(presenter: Presenter) -> bool:
    """Whether page one gives only the opening of some reason."""
    return any(len(_reason(presenter, o)) > _LONGEST_REASON for o in named(presenter.sample))


def _reason(presenter: Presenter, observation: Observation) -> str:
    """As a whole sentence, and without any config key."""
    reason = observation.reason or msg("Left out.")
    if "rule" in reason.values:
        reason = msg("Another value is used for that year.")
    text = for_the_reader(reason, presenter.language) or presenter.language.say(msg("Left out."))
    return text if text.endswith((".", "!", "?", "…")) else f"{text}."
