"""What page one of any report says of the analyst's choices and of the reviewer's approval."""

from hydrofreq.core.messages import msg
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views.allowances import CHAIN
from hydrofreq.report.views.notices import NoticeText


def review_remarks(presentation: Presentation) -> tuple[NoticeText, ...]:
    """The approval or its lapse, and then the reason for the subject's own settings."""
    say, review = presentation.language.say, presentation.review
    remarks = []
    if review:
        text = " ".join(map(say, review.sentences))
        if review.changes:
            remarks.append(NoticeText("caution", say(msg("Approval lapsed")), text, pinned=True))
        else:
            remarks.append(NoticeText(CHAIN, say(msg("Approval")), text, pinned=True))
    if presentation.reason:
        label = say(msg("Why this station is analysed differently"))
        remarks.append(NoticeText(CHAIN, label, presentation.reason, pinned=True))
    return tuple(remarks)
