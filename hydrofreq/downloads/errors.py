"""Why a download failed."""

from hydrofreq.core.messages import HydrofreqError, Message, msg


class DownloadError(HydrofreqError):
    """A download gave no whole answer. The message holds no password or key."""


class PassingError(DownloadError):
    """A fault that may pass, so that the request is worth repeating.

    `wait` is the server's Retry-After in seconds, and `is_quota` says that it limits our requests.
    """

    def __init__(self, message: Message, wait: float | None = None, is_quota: bool = False) -> None:
        super().__init__(message)
        self.wait = wait
        self.is_quota = is_quota


class NotFoundError(DownloadError):
    """The server has nothing at the address."""


class NotAskedError(DownloadError):
    """The server had been given up before this download's turn came."""


def too_slow(seconds: float) -> Message:
    return msg(
        "no whole answer came within {seconds} s. If it needs longer, raise timeout.",
        seconds=float(seconds),
    )


def too_large(megabytes: float) -> DownloadError:
    return DownloadError(
        msg(
            "the answer is above the limit of {limit} MB. If that is right, raise max_megabytes.",
            limit=float(megabytes),
        )
    )
