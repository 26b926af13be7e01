"""The stages of the workflow: the one table of their order, code and dependencies.

A task is one stage for one key, such as `fit` for `stations/nidd`. Each stage has a Snakemake rule
of the same name in workflow/rules.
"""

from dataclasses import dataclass

from hydrofreq.studies import STUDIES
from hydrofreq.studies.declaration import Study


@dataclass(frozen=True)
class Stage:
    """One step of the workflow, and what it depends on beyond all that the stages before it do."""

    module: str
    """The module of `pipeline.tasks` whose `run` does a task of this stage."""
    needs: tuple[str, ...] = ()
    """The stages of the same station that must come first."""
    settings: str | None = None
    """The model of the `analysis` keys that it uses, as `module:Class`. None means all the rest."""
    packages: tuple[str, ...] = ()
    """The packages whose versions can change its results."""
    code: tuple[str, ...] = ()
    """Its own source files and folders, from the package's folder."""
    build: str | None = None
    """The name under which the manifest records a digest of that code."""
    machine: tuple[str, ...] = ()
    """The traits of the machine that can change its results."""
    seconds: int = 3
    """A generous time for one task, since a cluster kills a job that outlives its limit."""


def _stages_of(study: Study) -> dict[str, Stage]:
    """A study has a stage that computes, and one that reports."""
    module = f"{study.scope}_study"
    computing = Stage(module, code=(str(study.folder),), build=f"{study.name} code", seconds=60)
    # A network study's report has another key than the task that it follows.
    reporting = Stage(module, needs=(study.name,) if study.scope == "station" else (), seconds=15)
    return {study.name: computing, study.report_stage: reporting}


STAGES = {
    "ingest": Stage(
        "station",
        settings="hydrofreq.series.rules:SampleRules",
        packages=("hydrofreq", "python", "numpy", "python-calamine", "pydantic"),
        code=("core", "pipeline/tasks", "pipeline/planning/record_store.py", "readers", "series"),
        build="reading code",
    ),
    # These two have tasks only where a candidate borrows from other stations.
    "evidence": Stage("station", needs=("ingest",)),
    "pool": Stage("pool"),
    "fit": Stage(
        "station",
        needs=("ingest",),
        settings="hydrofreq.analysis.settings:FitSettings",
        packages=("scipy",),
        code=("stats", "analysis"),
        build="analysis code",
        machine=("arithmetic",),
        seconds=10,
    ),
    "gumbel_test": Stage(
        "station", needs=("fit",), settings="hydrofreq.analysis.settings:AdoptionSettings"
    ),
    "intervals": Stage(
        "station",
        needs=("gumbel_test",),
        settings="hydrofreq.analysis.settings:IntervalSettings",
        seconds=15,
    ),
    "report": Stage(
        "station",
        needs=("intervals",),
        packages=(
            "matplotlib",
            "jinja2",
            "babel",
            "weasyprint",
            "pydyf",
            "fonttools",
            "pillow",
            "markdown-it-py",
            "python-docx",
            "lxml",
            "basemap-data",
        ),
        code=("report", "approvals", "audit/diff.py", "studies/entries.py", "templates"),
        build="report code",
        machine=("text layout",),
        seconds=15,
    ),
    **{name: stage for study in STUDIES for name, stage in _stages_of(study).items()},
    "network": Stage("network"),
}
STATION_STAGES = ("ingest", "fit", "gumbel_test", "intervals", "report")
"""The stages that a station goes through in each analysis, unless a study takes it."""
