"""The regions on the network page, and the advice on priors that a run ends with."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from textwrap import indent

from hydrofreq.analysis.regions import RegionSummary
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report.language import LANGUAGES, Language
from hydrofreq.report.views.overview import Line
from hydrofreq.report.views.table import Fact, facts
from hydrofreq.report.vocabulary import distribution_name
from hydrofreq.report.wording import terms_of
from hydrofreq.stats.regional.region import HETEROGENEOUS, POSSIBLY_HETEROGENEOUS

ADEQUATE_Z = 1.64
_LEFT_OUT = {
    "regulated": msg("regulated"),
    "degenerate": msg("degenerate"),
    "excluded": msg("excluded in the config"),
    "short": msg("too short"),
}


@dataclass(frozen=True)
class RegionView:
    name: str
    verdict: str
    heterogeneous: bool
    figures: tuple[Fact, ...]
    facts: tuple[Fact, ...]
    discordant: tuple[tuple[Line, str], ...]


def region_view(region: RegionSummary, lines: Sequence[Line], language: Language) -> RegionView:
    say, number, by_id = language.say, language.number, {line.station: line for line in lines}
    figures: list[tuple[Message | str, str]] = [
        (msg("Stations"), number(region.contributing, "d")),
        (msg("Station-years"), number(region.station_years, "d")),
        *((f"H{order}", number(h, ".1f")) for order, h in enumerate(region.h, 1)),
    ]
    fits = sorted(region.z.items(), key=lambda item: abs(item[1]))
    priors = (
        msg(
            "{distribution}: mean {mean}, s.d. {sd}",
            distribution=distribution_name(distribution),
            mean=mean,
            sd=sd,
        )
        for distribution, (mean, sd) in region.priors.items()
    )
    listed = [
        (msg("Stations left out"), _left_out(region)),
        (
            msg("Goodness of fit, Z"),
            " · ".join(f"{say(distribution_name(n))} {number(z, '.1f')}" for n, z in fits),
        ),
        (msg("Learnt prior"), " · ".join(map(say, priors))),
    ]
    return RegionView(
        region.name if region.pool.region else say(_quantity(region)),
        " ".join(map(say, _verdict(region))),
        bool(region.h) and region.h[0] >= HETEROGENEOUS,
        facts(language, figures),
        facts(language, listed),
        tuple((by_id[s], number(region.discordancy[s] or 0, ".1f")) for s in region.discordant),
    )


def _quantity(region: RegionSummary) -> Message:
    pool = region.pool
    name = terms_of(pool.variable, pool.extreme).quantity
    if pool.duration_days > 1:
        return msg("{quantity}, over {days} days", quantity=name, days=pool.duration_days)
    return name


def _left_out(region: RegionSummary) -> Message | None:
    counts = tuple(
        msg("{why}: {n}", n=region.left_out[code], why=why)
        for code, why in _LEFT_OUT.items()
        if code in region.left_out
    )
    return msg("{counts}", counts=counts) if counts else None


def _verdict(region: RegionSummary) -> Iterator[Message]:
    if not region.h:
        yield msg(
            "Its homogeneity is not tested: that needs two stations whose values have a true zero."
        )
        return
    if region.h[0] >= HETEROGENEOUS:
        yield msg(
            "The region is heterogeneous: one growth curve does not suit all its stations. A prior "
            "on the shape allows for that, and an index flood does not."
        )
    elif region.h[0] >= POSSIBLY_HETEROGENEOUS:
        yield msg("The region is possibly heterogeneous.")
    else:
        yield msg("The region is acceptably homogeneous.")
    if adequate := tuple(
        distribution for distribution, z in region.z.items() if abs(z) <= ADEQUATE_Z
    ):
        yield msg("These fit it adequately: {laws}.", laws=adequate)
    else:
        yield msg("None of the five distributions fits it adequately.")


def suggestion(
    regions: Sequence[RegionSummary], analysis: Mapping[str, object], language: Language
) -> str | None:
    """Only to those who have left the choice of a distribution to the default."""
    able = [region for region in regions if region.could_learn]
    if not able or analysis.get("adopt") != "gumbel-test":
        return None
    return language.say(
        msg(
            "This network is large enough to learn a prior on the shape, which usually narrows the "
            "intervals much: set analysis.preset to network. hydrofreq backtest checks that on "
            "your own rivers."
        )
    )


def frozen_priors(regions: Sequence[RegionSummary]) -> str | None:
    """The learnt priors as the config would give them."""
    learnt = [
        (region.name, distribution, prior)
        for region in regions
        for distribution, prior in region.priors.items()
    ]
    entries = [
        f"{{mean: {mean}, sd: {sd}, distribution: {distribution}, "
        f"region: {json.dumps(name, ensure_ascii=False)}}}"
        for name, distribution, (mean, sd) in learnt
    ]
    if len(entries) > 1:
        return "\n  - ".join(["shape_prior:", *entries])
    return f"shape_prior: {entries[0]}" if entries else None


def advise(
    regions: Sequence[RegionSummary], analysis: Mapping[str, object], name: str
) -> Iterator[str]:
    """For the terminal, which speaks English."""
    english = LANGUAGES["en"]
    if advice := suggestion(regions, analysis, english):
        yield advice
    for region in (region for region in regions if region.priors):
        station_summary = nmsg("{count} station", "{count} stations", region.contributing)
        left_out = f"; left out, {why}" if (why := _left_out(region)) else ""
        yield f"Pool {region.name}: the prior is learnt from {station_summary}{left_out}."
    if frozen := frozen_priors(regions):
        section = f"analyses.{name}" if name else "analysis"
        yield f"To freeze it, put this under `{section}` in the config:\n" + indent(frozen, "  ")
