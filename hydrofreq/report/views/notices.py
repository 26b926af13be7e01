"""Warnings as a report prints them: one remark for each cause, with what to do about it."""

from dataclasses import dataclass, replace

from hydrofreq.core.messages import GRAVEST_FIRST, Message, Notice, msg
from hydrofreq.core.notice_codes import NOTICE_CODES
from hydrofreq.core.notice_codes.advice import (
    ALLOW_MARGIN,
    ASK_AGENCY,
    BORROW,
    BORROW_ONLY,
    CHECK_REGIME,
    COMPARE_CANDIDATES,
    EXPLAIN_CHANGE,
    EXPLAIN_CHANGE_ONLY,
)
from hydrofreq.report.language import Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views import left_out
from hydrofreq.report.views.readers_words import for_the_reader
from hydrofreq.report.vocabulary import SEVERITIES
from hydrofreq.stats.catalogue import entry_of, estimator_of

UNDER_THE_TABLE = "extrapolation"
"""Nearly every station gets this note, so it is no remark."""
REGULATED = "regulated"
TESTS_DISAGREE = "tests-disagree"
"""It is a mere note where the test did not choose the distribution."""
SEE_ADVICE = msg("The advice to the analyst, further on, explains.")
"""For page one, where a caution or a reason has no sentence for the reader."""


@dataclass(frozen=True)
class NoticeText:
    """A remark: one or more warnings with their advice, or another line set apart in that way.

    A `pinned` remark says what the values are, and stands on page one however full that is.
    """

    severity: str
    label: str
    text: str
    pinned: bool = False
    for_reader: str | None = None
    """What page one prints, if not all of `text`. If it is empty, page one leaves the remark
    out."""

    @property
    def on_page_one(self) -> "NoticeText":
        """The remark without its advice to the analyst."""
        return self if self.for_reader is None else replace(self, text=self.for_reader)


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
    """Join the warnings that have the same advice, and return them gravest first.

    A note joins the cautions of its cause. A critical warning stands alone, and so does one whose
    code has no advice.
    """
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
            cause[0] is ASK_AGENCY,
            cause[0] is CHECK_REGIME,
        )
    )
    return tuple(remark_of(notices, advice, presenter.language) for advice, notices in causes)


def _advice(notice: Notice, presenter: Presenter) -> Message | None:
    """What to do about a warning, less what the station has done already or cannot do."""
    # The stage files of another release may hold a code that this one does not list.
    entry = NOTICE_CODES.get(notice.code)
    advice = entry.advice if entry else None
    if advice is COMPARE_CANDIDATES and notice.severity == "critical":
        return None
    if presenter.result.status != "ok":
        return advice
    if advice is EXPLAIN_CHANGE and entry_of(presenter.adopted).conditional:
        return None
    if advice is EXPLAIN_CHANGE and (
        presenter.trend_is_configured or presenter.sample.over_threshold
    ):
        return EXPLAIN_CHANGE_ONLY
    if advice is BORROW and not _could_borrow(presenter):
        return ALLOW_MARGIN
    if advice is BORROW and presenter.sample.thresholds:
        return BORROW_ONLY
    return advice


def _could_borrow(presenter: Presenter) -> bool:
    sample, entry = presenter.sample, entry_of(presenter.adopted)
    plain_floods = sample.variable == "flow" and not (presenter.minima or sample.over_threshold)
    ruled_out = entry.borrows or entry.conditional or estimator_of(presenter.adopted) == "ema"
    conflicts = any(fit.prior and fit.prior.conflicts for fit in presenter.result.fits.candidates)
    return plain_floods and not (ruled_out or conflicts)


def remark_of(notices: list[Notice], advice: Message | None, language: Language) -> NoticeText:
    """Warnings of one cause as one remark. The first gives its severity."""
    severity = notices[0].severity
    sentences = [notice.message for notice in notices]
    plain = " ".join(filter(None, (for_the_reader(one, language) for one in sentences)))
    if advice and severity != "note":
        sentences.append(advice)
    text = " ".join(map(language.say, sentences))
    pinned = any(map(_says_what_the_values_are, notices))
    if severity == "note" and not pinned:
        # A note about keys and files is for the analyst alone.
        if plain != text or notices[0].code == TESTS_DISAGREE:
            plain = ""
    elif not plain:
        plain = language.say(SEE_ADVICE)
    label = language.say(SEVERITIES[severity])
    return NoticeText(severity, label, text, pinned, None if plain == text else plain)


def _says_what_the_values_are(notice: Notice) -> bool:
    """Whether the values are not the natural, instantaneous peaks that a reader expects."""
    if notice.code == "daily-mean":  # It is a note where only a few lesser years are means.
        return notice.severity != "note"
    return notice.code in (REGULATED, "daily-values")
