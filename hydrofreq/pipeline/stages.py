"""The one table of the kinds of task. Each has a rule of the same name in workflow/rules."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """What a task depends on, beyond all that the earlier tasks of its station do.

    `settings` names the class of the `analysis` keys that it uses; one that names none prints them
    all. `code` lists the sources that the manifest digests under `build`.
    """

    needs: tuple[str, ...] = ()
    settings: str | None = None
    packages: tuple[str, ...] = ()
    build: str | None = None
    code: tuple[str, ...] = ()
    machine: tuple[str, ...] = ()
    seconds: int = 3
    """A generous time for one task: a cluster kills a job that outlives its limit."""


STAGES = {
    "ingest": Stage(
        settings="hydrofreq.series.rules:SampleRules",
        packages=("hydrofreq", "python", "numpy", "python-calamine", "pydantic"),
        build="reading code",
        code=(
            "core",
            "pipeline/tasks/station.py",
            "pipeline/planning/record_store.py",
            "readers",
            "series",
        ),
    ),
    # These two exist only where a candidate borrows from other stations.
    "evidence": Stage(("ingest",)),
    "pool": Stage(("evidence",)),
    "fit": Stage(
        ("ingest", "pool"),
        "hydrofreq.analysis.settings:FitSettings",
        packages=("scipy",),
        build="analysis code",
        code=("stats", "analysis"),
        machine=("arithmetic",),
        seconds=10,
    ),
    "gumbel_test": Stage(("fit",), "hydrofreq.analysis.settings:AdoptionSettings"),
    "intervals": Stage(
        ("gumbel_test",), "hydrofreq.analysis.settings:IntervalSettings", seconds=15
    ),
    "report": Stage(
        ("intervals",),
        packages=("matplotlib", "jinja2", "babel", "weasyprint", "pydyf", "fonttools", "pillow"),
        build="report code",
        code=("report", "audit/diff.py", "templates"),
        machine=("text layout",),
        seconds=15,
    ),
    "network": Stage(("report",)),
}
STATION_STAGES = ("ingest", "fit", "gumbel_test", "intervals", "report")
"""The kinds of which every station has a task in every analysis."""
