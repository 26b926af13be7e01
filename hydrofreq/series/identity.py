"""Which records are one station's. Only an id that the data or the config states joins two
files."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from hydrofreq.core.messages import Notice, msg


class Claim(NamedTuple):
    """A record's id, and the label of the file that holds it.

    `part` is the sheet or column of that file that its source picks.
    """

    station: str
    source: str
    named_by_file: bool
    is_specification: bool
    part: str = ""


def source_labels(paths: Sequence[str]) -> list[str]:
    """Each file's name, with as many of its folders as tell it from the others."""
    parts = [[p for p in PurePosixPath(path).parts if p not in ("/", "..")] for path in paths]
    ends = [["/".join(own[-length:]) for length in range(1, len(own) + 1)] for own in parts]
    counts = Counter(end for own in set(map(tuple, ends)) for end in own)
    return [
        next((end for end in own if counts[end] == 1), own[-1] if own else path)
        for own, path in zip(ends, paths, strict=True)
    ]


def station_ids(claims: Sequence[Claim]) -> tuple[list[str], dict[str, tuple[Notice, ...]]]:
    """The station of each claim, and what to tell the stations whose ids need a look."""
    whole, claims = claims, _with_parts_apart(claims)
    sources = defaultdict(set)
    for claim in claims:
        if not claim.is_specification:
            sources[claim.station].add(claim.source)
    apart = {c for c in claims if c.named_by_file and len(sources[c.station]) > 1}
    taken = Counter([*(_short_id(claim) for claim in apart), *sources])
    renamed = {c: _short_id(c) if taken[_short_id(c)] == 1 else _full_id(c) for c in apart}
    ids = [renamed.get(claim, claim.station) for claim in claims]
    notices = defaultdict(list)
    for claim, station in renamed.items():
        message = msg(
            "The file states no station, and its name alone does not join it to {others}. If they "
            "are one river, give their sources the same station.",
            others=tuple(sorted(sources[claim.station] - {claim.source})[:5]),
        )
        notices[station].append(Notice("same-file-name", "note", message))
    split = {station: c for station, c, old in zip(ids, claims, whole, strict=True) if c != old}
    for station, claim in split.items():
        message = msg(
            "Several sources read parts of {file}, which states no station, so each is a station. "
            "If they are one river, give their sources the same station.",
            file=claim.source,
        )
        notices[station].append(Notice("parts-of-one-file", "note", message))
    for alike in _lookalikes(ids):
        for station in alike:
            message = msg(
                "The id differs from {others} only by case, spaces or leading zeros. If they are "
                "one station, its record is split: correct the ids.",
                others=tuple(msg("“{text}”", text=o) for o in alike[:6] if o != station),
            )
            notices[station].append(Notice("similar-id", "caution", message))
    return ids, {station: tuple(own) for station, own in notices.items()}


def _with_parts_apart(claims: Sequence[Claim]) -> list[Claim]:
    parts = defaultdict(set)
    for claim in claims:
        parts[claim.source, claim.station].add(claim.part)
    return [
        c._replace(station=f"{c.station} ({c.part})")
        if c.named_by_file and c.part and len(parts[c.source, c.station]) > 1
        else c
        for c in claims
    ]


def _short_id(claim: Claim) -> str:
    return str(PurePosixPath(claim.source).parent / claim.station)


def _full_id(claim: Claim) -> str:
    """A member of an archive has a name of its own, which the archive's does not hold."""
    is_whole_file = PurePosixPath(claim.source).name.startswith(claim.station)
    return claim.source if is_whole_file else f"{claim.source}/{claim.station}"


def _lookalikes(ids: Iterable[str]) -> list[list[str]]:
    groups = defaultdict(list)
    for station in sorted(set(ids)):
        groups["".join(station.split()).casefold().lstrip("0")].append(station)
    return [group for group in groups.values() if len(group) > 1]
