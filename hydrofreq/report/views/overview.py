"""The network page: one line for each station, the counts, and what needs attention."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from hydrofreq.analysis.results import Status
from hydrofreq.core.messages import Message, msg, nmsg
from hydrofreq.report import precision, wording
from hydrofreq.report.changes import Loss
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.review import Review
from hydrofreq.report.views.notices import REGULATED, NoticeText, grouped_notices
from hydrofreq.report.vocabulary import STATUSES
from hydrofreq.series.sample import Sample

# From most to least in need of a look; the table sorts by this order.
STANDINGS = ("failed", "critical", "not_fitted", "caution", "clear")


@dataclass(frozen=True)
class Figure:
    """A number as printed, and as JavaScript reads it for sorting."""

    text: str = ""
    order: str = ""


def figure(text: str, value: float | None) -> Figure:
    return Figure() if value is None else Figure(text, f"{value:.8g}")


@dataclass(frozen=True)
class Line:
    """A station on the network page. `report` is its HTML report, or else its PDF."""

    station: str
    name: str
    status: Status
    standing: str
    reason: str
    report: str = ""
    pdf: str = ""
    remarks: tuple[NoticeText, ...] = ()
    years: Figure = Figure()
    span: str = ""
    law: str = ""
    """The adopted distribution, under the name by which projects' templates know it."""
    unit: str = ""
    period: str = ""
    confidence: str = ""
    interval: str = ""
    estimate: Figure = Figure()
    k: Figure = Figure()
    p_value: Figure = Figure()
    place: tuple[float, float] | None = None
    ratios: tuple[float, float] | None = None
    minima: bool = False
    quantity: str = ""
    regulation: str = ""
    design_value: str = ""
    """Empty where it is simply the estimate."""
    river: str = ""
    return_period: float | None = None
    """That of the headline value, which `period` prints."""
    digits: int = precision.USUAL_DIGITS
    measure: str = ""
    """A key that two analyses of a station share if they estimate the same quantity."""
    review: str = ""
    """`approved`, `lapsed`, or empty."""
    lapse: str = ""
    """What has changed since a lapsed approval, and whose that was."""

    def reviewed(self, review: Review | None, language: Language) -> "Line":
        if review is None:
            return self
        lapse = " ".join(map(language.say, review.lapse))
        return replace(self, review=review.state, lapse=lapse)

    @property
    def concern(self) -> str:
        grave = (remark.text for remark in self.remarks if remark.severity == "critical")
        return self.reason or " ".join(grave)


def line(presenter: Presenter, report: str, pdf: str) -> Line:
    result, language = presenter.result, presenter.language
    station, summary = result.sample.station, result.fits.summary
    grave = tuple(remark for remark in grouped_notices(presenter) if remark.severity != "note")
    north, east, count = station.latitude, station.longitude, round(result.sample.length)
    common = Line(
        station=station.id,
        name=station.name or "",
        river=station.river or "",
        status=result.status,
        standing=result.status,
        reason=language.say(result.reason) if result.reason and result.status != "ok" else "",
        report=report,
        pdf=pdf,
        minima=presenter.minima,
        remarks=grave,
        years=figure(str(count), None if result.sample.failure else count),
        span=presenter.span or "",
        place=None if north is None or east is None else (north, east),
    )
    if result.status != "ok":
        return common
    level = presenter.design.levels[presenter.headline]
    test = result.adoption.historical_test or result.adoption.test
    regulated = (notice.message for notice in result.notices if notice.code == REGULATED)
    return replace(
        common,
        regulation=" ".join(map(language.say, regulated)),
        standing=grave[0].severity if grave else "clear",
        law=language.say(presenter.adopted_distribution),
        unit=presenter.unit if result.sample.unit else "",
        quantity=language.say(wording.quantity(result.sample)),
        period=presenter.period(presenter.headline),
        return_period=float(result.intervals.return_periods[presenter.headline]),
        digits=presenter.digits,
        measure=_measure(result.sample),
        confidence=presenter.confidence,
        interval=presenter.interval(level),
        design_value="" if presenter.doubts else presenter.design_value(presenter.headline),
        estimate=figure(presenter.value(level.value), level.value),
        k=figure(language.number(test.k, ".2f"), test.k) if test else Figure(),
        p_value=figure(precision.p_value(test.p_value, language), test.p_value)
        if test
        else Figure(),
        ratios=(summary.l_skewness, summary.l_kurtosis) if summary else None,
    )


def _measure(sample: Sample) -> str:
    """Annual maxima and peaks over a threshold estimate the same; daily means and peaks do not."""
    is_of_means = not sample.of_extremes and sample.step in ("daily", "monthly")
    step = sample.step if is_of_means else None
    return f"{sample.variable} {sample.extreme} {sample.duration_days or 1} {sample.season} {step}"


@dataclass(frozen=True)
class Count:
    key: str
    label: str
    text: str
    number: int


@dataclass(frozen=True)
class Concern:
    title: str
    severity: str
    lines: tuple[Line, ...]


def concerns(
    sources: Sequence[Line],
    lines: Sequence[Line],
    language: Language,
    losses: Sequence[Loss],
    stale: Sequence[Line] = (),
    others: Sequence[Line] = (),
) -> list[Concern]:
    """`others` are lines that are listed only if their approval has lapsed, such as the sites'."""
    lapsed = tuple(replace(line, reason=line.lapse) for line in (*others, *lines) if line.lapse)
    known = {line.station: line for line in lines}
    lost = tuple(
        replace(
            known.get(loss.station) or Line(loss.station, "", "failed", "failed", ""),
            reason=language.say(loss.what),
        )
        for loss in losses
    )

    regulated = tuple(replace(line, reason=line.regulation) for line in lines if line.regulation)

    def standing(name: str) -> tuple[Line, ...]:
        return tuple(line for line in lines if line.standing == name)

    groups = [
        (msg("Data lost since the previous edition"), "critical", lost),
        (msg("Sources that could not be read"), "critical", tuple(sources)),
        (msg("Downloads that failed, so older data are used"), "critical", tuple(stale)),
        (msg("Approvals that have lapsed, and need a new look"), "critical", lapsed),
        (msg("Stations that failed"), "critical", standing("failed")),
        (msg("Figures in doubt"), "critical", standing("critical")),
        (msg("Stations not fitted"), "caution", standing("not_fitted")),
        (msg("Regulated or altered rivers"), "caution", regulated),
    ]
    return [Concern(language.say(title), grade, found) for title, grade, found in groups if found]


def overview(
    sources: Sequence[Line],
    lines: Sequence[Line],
    language: Language,
    losses: Sequence[Loss] = (),
    stale: Sequence[Line] = (),
    others: Sequence[Line] = (),
) -> dict[str, object]:
    everything = [*sources, *lines]
    statuses = Counter(line.status for line in everything)
    standings = Counter(line.standing for line in everything)
    counts: list[tuple[str, Message, int]] = [
        ("all", msg("In all"), len(everything)),
        ("ok", STATUSES["ok"], statuses["ok"]),
        ("critical", msg("Fitted, figures in doubt"), standings["critical"]),
        ("caution", msg("Fitted, with cautions"), standings["caution"]),
        ("not_fitted", STATUSES["not_fitted"], statuses["not_fitted"]),
        ("failed", STATUSES["failed"], statuses["failed"]),
    ]
    cautioned = nmsg(
        "{count} station has cautions: read them before using its figures.",
        "{count} stations have cautions: read them before using their figures.",
        standings["caution"],
    )
    periods = {line.period for line in lines if line.status == "ok"}
    confidences = {line.confidence for line in lines if line.status == "ok"}
    return {
        "lines": everything,
        "filled": {
            field.name
            for field in fields(Line)
            if any(getattr(line, field.name) not in ("", (), Figure()) for line in everything)
        },
        "counts": [
            Count(key, language.say(label), language.number(n, "d"), n) for key, label, n in counts
        ],
        "concerns": concerns(sources, lines, language, losses, stale, others),
        "cautioned": language.say(cautioned) if standings["caution"] else None,
        "status_names": {status: language.say(name) for status, name in STATUSES.items()},
        "standings": {name: place for place, name in enumerate(STANDINGS)},
        # Where stations differ, each row states its own.
        "period": periods.pop() if len(periods) == 1 else None,
        "confidence": confidences.pop() if len(confidences) == 1 else None,
    }
