"""What is declared about one warning code."""

from dataclasses import dataclass

from hydrofreq.core.messages import Message, Severity


@dataclass(frozen=True, eq=False)
class NoticeCode:
    """One value of `Notice.code`, with every severity that it can have.

    `cause` and `remedy` are sentences of the manual, in Markdown, and are not translated.
    """

    code: str
    severities: tuple[Severity, ...]
    cause: str
    """When it is given and, if it has several severities, which one when."""
    remedy: str = ""
    """What to do about it, beyond any `advice`."""
    advice: Message | None = None
    """What a station's usual report tells its reader to do, after the warning's own message.

    That report joins the warnings that have the same advice, and prints the advice once.
    """

    @property
    def what_to_do(self) -> str:
        """The advice and the remedy together, in English."""
        return f"{self.advice or ''} {self.remedy}".strip()
