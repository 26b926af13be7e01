"""The state of a subject's approval, as its report and the tables show it."""

from dataclasses import dataclass
from typing import Literal

from hydrofreq.core.messages import Message, msg

REVIEW_FILE = "review.json"
"""In the folder of each station or site that has an approval."""


@dataclass(frozen=True)
class Review:
    """Who approved the subject, and when. `changes` say what is no longer as they saw it."""

    by: str
    date: str
    comment: str = ""
    changes: tuple[Message, ...] = ()

    @property
    def state(self) -> Literal["approved", "lapsed"]:
        return "lapsed" if self.changes else "approved"

    @property
    def columns(self) -> dict[str, str]:
        """Its cells in a table that has a row for each subject."""
        return {"review": self.state, "reviewed_by": self.by, "reviewed_on": self.date}

    @property
    def lapse(self) -> tuple[Message, ...]:
        """For a list of what needs a new look. It is empty while the approval stands."""
        whose = msg("It was approved by {by} on {date}.", by=self.by, date=self.date)
        return (*self.changes, whose) if self.changes else ()

    @property
    def sentences(self) -> tuple[Message, ...]:
        if self.changes:
            lapsed = msg(
                "These figures are not approved. {by} approved earlier ones on {date}.",
                by=self.by,
                date=self.date,
            )
            return (lapsed, *self.changes)
        if self.comment:
            text = msg(
                "By {by}, on {date}: “{comment}”", by=self.by, date=self.date, comment=self.comment
            )
        else:
            text = msg("By {by}, on {date}.", by=self.by, date=self.date)
        return (text, msg("This is a record of approval, and no cryptographic signature."))
