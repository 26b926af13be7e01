"""The environment variables that a run needs, whatever started it."""

import os
from pathlib import Path

# Processes are the unit of parallel work, and threaded sums round differently.
_ONE_THREAD = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def use_one_thread() -> None:
    """Keep NumPy to one thread. It has no effect on this process once NumPy is imported."""
    os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))


def use_writable_cache(fallback: Path) -> None:
    """Point the caches of Snakemake, matplotlib and fontconfig at a folder that can be written.

    That is the user's usual one, or `fallback` where the home is read-only, as cron's may be.
    """
    home = os.environ.get("HOME")
    cache = os.environ.get("XDG_CACHE_HOME") or (home and f"{home}/.cache")
    if not cache or not _can_write(Path(cache)):
        cache = os.environ["XDG_CACHE_HOME"] = str(fallback.absolute())
    os.environ["MPLCONFIGDIR"] = f"{cache}/hydrofreq/matplotlib"
    os.environ.setdefault("PATH", os.defpath)


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
