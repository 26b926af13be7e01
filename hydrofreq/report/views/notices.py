"""Warnings as a report prints them: one remark for each cause, with what to do about it."""

from dataclasses import dataclass

from hydrofreq.core.messages import GRAVEST_FIRST, Message, Notice, msg
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views import left_out
from hydrofreq.report.vocabulary import SEVERITIES
from hydrofreq.stats.catalogue import entry_of, estimator_of

UNDER_THE_TABLE = "extrapolation"
"""Nearly every station gets this note, so it is no remark."""
REGULATED = "regulated"

_BORROW = msg("Borrow the shape from other rivers (preset: network), or add historical floods.")
_BORROW_ONLY = msg("Borrow the shape from other rivers.")
_LENGTHEN = msg("Allow a margin, and compare with neighbouring stations.")
_COMPARE = msg("Compare the candidates (candidates.csv) before you choose a design value.")
_CHANGE = msg("Look for the cause, then exclude the years before it or set trend.")
_CHANGE_ONLY = msg("Look for the cause, and leave out the years that are unlike the present.")
_REGIME = msg("Check that the years used stand for the river as it will be run.")
_ASK = msg("Ask the agency how far these values can be trusted.")

# A warning that is not listed is its own cause, and says itself what to do.
_CAUSES = {
    code: advice
    for codes, advice in (
        ("short-record very-heavy-tail wide-interval limit-at-zero", _BORROW),
        ("poor-fit unlikely-record tests-disagree bound-inside-data", _COMPARE),
        ("trend shift", _CHANGE),
        (REGULATED, _REGIME),
        ("estimated doubtful provisional daily-mean censored flagged-extreme", _ASK),
        (
            "notable-year-left-out partial-year-kept seasonal-gaps seasonal-gauge",
            msg("Check these years in observations.csv."),
        ),
        (
            "no-limits failed-draws interval-method",
            msg("Compare the limits with those of another method or candidate."),
        ),
        (
            "history-ignored history-not-fitted bounds-in-tail depends-on-datum",
            msg("Adopt a candidate that suits these data."),
        ),
    )
    for code in codes.split()
}


@dataclass(frozen=True)
class NoticeText:
    """A `pinned` remark says what the values are, and stands on page one however full that is."""

    severity: str
    label: str
    text: str
    pinned: bool = False


def remarks(presenter: Presenter) -> tuple[NoticeText, ...]:
    """The warnings, and after the critical ones any record value that the fit leaves out."""
    warnings, say = grouped_notices(presenter), presenter.language.say
    text = " ".join(map(say, left_out.in_sentences(presenter)))
    if not text or presenter.result.status != "ok":
        return warnings
    record = NoticeText("caution", say(msg("Left out of the fit")), text, pinned=True)
    critical = sum(remark.severity == "critical" for remark in warnings)
    return (*warnings[:critical], record, *warnings[critical:])


def grouped_notices(presenter: Presenter) -> tuple[NoticeText, ...]:
    """Gravest first. A note joins the cautions of its cause, and a critical warning stands
    alone."""
    causes: list[tuple[Message | None, list[Notice]]] = []
    for notice in presenter.result.notices:
        advice = _advice(notice, presenter)
        same = (n for a, n in causes if advice and a == advice and n[0].severity == "caution")
        if group := next(same, None):
            group.append(notice)
        elif notice.code != UNDER_THE_TABLE:
            causes.append((advice, [notice]))
    # Within a severity, what the agency has flagged comes after what the analysis has found.
    causes.sort(
        key=lambda cause: (
            GRAVEST_FIRST.index(cause[1][0].severity),
            cause[0] is _ASK,
            cause[0] is _REGIME,
        )
    )
    return tuple(_remark(notices, advice, presenter.language) for advice, notices in causes)


def _advice(notice: Notice, presenter: Presenter) -> Message | None:
    """What to do about a warning, less what the station has done already or cannot do."""
    advice = _CAUSES.get(notice.code)
    if advice is _COMPARE and notice.severity == "critical":
        return None
    if presenter.result.status != "ok":
        return advice
    if advice is _CHANGE and entry_of(presenter.adopted).conditional:
        return None
    if advice is _CHANGE and (presenter.trend_is_configured or presenter.sample.over_threshold):
        return _CHANGE_ONLY
    if advice is _BORROW and not _could_borrow(presenter):
        return _LENGTHEN
    if advice is _BORROW and presenter.sample.thresholds:
        return _BORROW_ONLY
    return advice


def _could_borrow(presenter: Presenter) -> bool:
    sample, entry = presenter.sample, entry_of(presenter.adopted)
    plain_floods = sample.variable == "flow" and not (presenter.minima or sample.over_threshold)
    ruled_out = entry.borrows or entry.conditional or estimator_of(presenter.adopted) == "ema"
    conflicts = any(fit.prior and fit.prior.conflicts for fit in presenter.result.fits.candidates)
    return plain_floods and not (ruled_out or conflicts)


def _remark(notices: list[Notice], advice: Message | None, language: Language) -> NoticeText:
    severity = notices[0].severity
    sentences = [notice.message for notice in notices]
    if advice and severity != "note":
        sentences.append(advice)
    text = " ".join(map(language.say, sentences))
    pinned = any(map(_says_what_the_values_are, notices))
    return NoticeText(severity, language.say(SEVERITIES[severity]), text, pinned)


def _says_what_the_values_are(notice: Notice) -> bool:
    """Whether the values are not the natural, instantaneous peaks that a reader expects."""
    if notice.code == "daily-mean":  # It is a note where only a few lesser years are means.
        return notice.severity != "note"
    return notice.code in (REGULATED, "daily-values")
