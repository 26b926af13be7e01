"""The months by name."""

from hydrofreq.core.messages import Message, msg

_NAMES = (
    msg("January"),
    msg("February"),
    msg("March"),
    msg("April"),
    msg("May"),
    msg("June"),
    msg("July"),
    msg("August"),
    msg("September"),
    msg("October"),
    msg("November"),
    msg("December"),
)


def month_name(month: int) -> Message:
    return _NAMES[month - 1]


def name_season(months: tuple[int, ...]) -> Message:
    """`March to October`, for months that follow one another."""
    if len(months) == 1:
        return month_name(months[0])
    return msg("{first} to {last}", first=month_name(months[0]), last=month_name(months[-1]))
