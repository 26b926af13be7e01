"""What the Snakefile's rules call: their inputs, their outputs and their bodies.

Reading the Snakefile writes nothing. The tasks are planned when Snakemake first asks for an input,
and the folder is locked and changed only when the first job runs. Every job on a cluster loads this
module, so it imports the planning only where that is needed.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydrofreq.audit.manifest import MANIFEST, NETWORK_FILES, NETWORK_PAGES
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.storage import load
from hydrofreq.pipeline.execution.environment import use_one_thread
from hydrofreq.pipeline.execution.jobs import Job, Schedule, run_job
from hydrofreq.pipeline.execution.snakemake_flags import forced_stages
from hydrofreq.pipeline.execution.workers import Workers
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.stages import STAGES
from hydrofreq.studies import STUDIES, every_table

if TYPE_CHECKING:
    from hydrofreq.pipeline.execution.snakefile_run import SnakefileRun

_MINUTES_TO_START = 10
# With their own constraints, since global ones would bind a user's wildcards of these names too.
_KEY, _DIGEST = "{key,[A-Za-z0-9_/-]+}", "{digest,[0-9a-f]+-[0-9]+}"


class Pipeline:
    """hydrofreq within one Snakemake process. `workflow` and `config` are the Snakefile's."""

    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        use_one_thread()
        self._workflow, self._config = workflow, config
        self._is_module = workflow.modifier.base_snakefile is not None
        own = config.get("hydrofreq", config)
        results = str(own.get("results", "results")) if isinstance(own, dict) else "results"
        self._results = os.path.normpath(results)
        self._folder = ResultsFolder(Path(results).absolute())
        # Relative, so that braces or spaces in the folder's own path never reach a pattern.
        self._relative = ResultsFolder(Path(os.path.relpath(results)))
        self._cores = workflow.resource_settings.cores or 1
        self._workers = Workers(self._cores)
        self._planned_elsewhere = "schedule" in config or not workflow.is_main_process
        with _ending_on_errors():
            if workflow.modifier.modify_path("results", "output") != "results":
                raise UsageError("hydrofreq takes no prefix. Set `results` in its config instead.")

    # Patterns, for the rules' outputs and logs.

    def stamp(self, stage: str) -> str:
        return f"{_escaped(self._relative.tasks)}/{_KEY}/{stage}.{_DIGEST}"

    def log(self, stage: str) -> str:
        if stage == "plan":
            return f"{_escaped(self._relative.logs)}/plan.{_KEY}.{_DIGEST}.log"
        return f"{_escaped(self._relative.logs)}/{_KEY}/{stage}.{_DIGEST}.log"

    @property
    def one_job_stamp(self) -> str:
        return f"{_escaped(self._relative.work)}/one_job.done"

    @property
    def one_job_log(self) -> str:
        return f"{_escaped(self._relative.logs)}/one_job.log"

    @property
    def fetch_stamp(self) -> str:
        return f"{_escaped(self._relative.work)}/fetch.done"

    @property
    def fetch_log(self) -> str:
        """Not among the other logs, which the run that follows clears."""
        return f"{_escaped(self._relative.work)}/fetch.log"

    @property
    def result(self) -> str:
        return f"{_escaped(self._results)}/{{file}}"

    @property
    def result_names(self) -> str:
        """A regular expression for the results, which leaves other files there to other rules."""
        tables = {MANIFEST, *NETWORK_FILES, *(table.file for table in every_table().values())}
        folders = "|".join(["stations", *(study.name for study in STUDIES)])
        stages = "|".join(STAGES)
        files = [rf"(?:{stages})\.json", r"report\.[a-z.]+", "figures/[^/]+"]
        files += [study.file_names for study in STUDIES if study.file_names]
        own = rf"(?:{folders})/(?:[^/]+/)?(?:{'|'.join(files)})"
        translated = (rf"{page}\.[a-z]+\.html" for page in NETWORK_PAGES)
        names = "|".join([*map(re.escape, sorted(tables)), *translated, own])
        return rf"(?:[\w-]+/)?(?:{names})"

    @property
    def study_stages(self) -> list[str]:
        return [stage for study in STUDIES for stage in (study.name, study.report_stage)]

    # Functions that give the rules' inputs and resources.

    def goal(self, wildcards: Any) -> str:
        """The stamp that shows the whole edition done."""
        with _ending_on_errors():
            if self._as_one_job:
                stamp = str(self._relative.work / "one_job.done")
                is_due = self._workflow.is_main_process and self._run.is_due
            else:
                stamp = f"{self._relative.tasks}/{self._schedule.goal}"
                is_due = not Path(stamp).exists()
        if is_due and self._workflow.is_main_process:
            # Snakemake does not make a missing input of a result that exists, unless it is forced.
            self._workflow.dag.forcefiles.add(stamp)
        return stamp

    def goal_for_result(self, wildcards: Any) -> str:
        """The same, for a result file, which must be one of the edition's."""
        stamp = self.goal(wildcards)
        if not self._as_one_job and wildcards.file not in (*self._schedule.files, MANIFEST):
            with _ending_on_errors():
                raise UsageError(
                    f"{self._results}/{wildcards.file} is no result of this project. Check the "
                    "station's folder, the name of the analysis, and report.formats."
                )
        return stamp

    def needs(self, stage: str) -> Callable[[Any], list[str]]:
        """The stamps of the jobs that come before a job of this stage."""
        tasks = self._relative.tasks
        return lambda wildcards: [f"{tasks}/{name}" for name in self._job(stage, wildcards).needs]

    def minutes(self, stage: str) -> Callable[[Any], int]:
        """A generous time for a job of this stage."""

        def of_job(wildcards: Any) -> int:
            seconds = STAGES[stage].seconds * len(self._job(stage, wildcards).keys)
            return _MINUTES_TO_START + seconds // 60

        return of_job

    def source_files(self, wildcards: Any) -> list[str]:
        """The project's files that other rules make, and the stamp of `fetch` if it is needed."""
        with _ending_on_errors():
            named = map(self._as_output, self._run.named_files())
            fetched = [str(self._relative.work / "fetch.done")] if self._run.fetches else []
            return [*self._run.inputs, *filter(None, named), *fetched]

    def always_due(self, wildcards: Any) -> list[str]:
        """The inputs of `fetch`: none, as no file shows what a server has. It is forced instead."""
        self._workflow.dag.forcefiles.add(str(self._relative.work / "fetch.done"))
        return []

    # The rules' bodies.

    def fetch(self, stamp: str, log: str) -> None:
        """Do what `hydrofreq fetch` does."""
        with _logged_errors(log) as say:
            self._run.fetch(say)
        self._folder.write(Path(stamp), b"")

    def start(self, stamp: str, log: str) -> None:
        """Take the folder, and mark it as being between two editions."""
        with _logged_errors(log) as say:
            if not self._planned_elsewhere:
                self._run.take_folder(self._schedule, say)
            ownership.begin(self._folder, self._schedule.files)
        self._folder.write(Path(stamp), b"")

    def run(self, stage: str, wildcards: Any, log: str) -> None:
        """Hand each task of a job to a long-lived worker."""
        # Opened after `plan` has cleared the logs of the last run.
        Path(log).parent.mkdir(parents=True, exist_ok=True)
        with Path(log).open("a", buffering=1, encoding="utf-8", errors="replace") as file:
            for line in run_job(self._folder, self._job(stage, wildcards), self._workers.call):
                print(line, file=file)

    def run_in_one_job(self, threads: int, stamp: str, log: str) -> None:
        """Do all that `hydrofreq run` does."""
        with _logged_errors(log) as say:
            self._run.run_command(threads, say)
        self._folder.write(Path(stamp), b"")

    def _job(self, stage: str, wildcards: Any) -> Job:
        return self._schedule.jobs[f"{wildcards.key}/{stage}.{wildcards.digest}"]

    def _as_output(self, path: Path) -> str | None:
        """The path as some rule of this workflow writes it. None if no rule makes that file."""
        for spelling in (os.path.relpath(path), os.path.normpath(path.absolute())):
            if any(rule.is_producer(spelling) for rule in self._workflow.rules):
                return spelling
        return None

    @cached_property
    def _as_one_job(self) -> bool:
        """Whether all the stages must run inside one job of this Snakemake.

        A job for each stage needs the settings of the bundled profiles, which a module does not
        get. It also needs the data to be there when the jobs are planned.
        """
        if "schedule" in self._config:
            return False
        if not self._workflow.is_main_process:
            targets = map(str, self._workflow.dag_settings.target_jobs)
            return self._is_module or any("one_job" in target for target in targets)
        settings = self._workflow.execution_settings
        triggers = {trigger.name for trigger in self._workflow.dag_settings.rerun_triggers}
        has_profile = settings is None or (settings.use_threads and triggers == {"MTIME"})
        return self._is_module or not has_profile or bool(self.source_files(None))

    @cached_property
    def _schedule(self) -> Schedule:
        if self._planned_elsewhere:
            return load(Schedule, Path(self._config.get("schedule", self._folder.schedule)))
        asked = self._workflow.dag_settings
        named = {*asked.forcerun, *(asked.targets if asked.forcetargets else ())}
        return self._run.schedule(forced_stages(named, everything=asked.forceall), self._cores)

    @cached_property
    def _run(self) -> SnakefileRun:
        from hydrofreq.pipeline.execution.snakefile_config import read_config
        from hydrofreq.pipeline.execution.snakefile_run import SnakefileRun

        workflow = self._workflow
        # A module's config may be any dict, and is then from no file.
        is_from_files = not self._is_module or self._config == workflow.config
        files = [Path(path) for path in workflow.configfiles] if is_from_files else []
        overrides = workflow.config_settings.config or {}
        config = read_config(
            self._config, files, overrides, lambda path: bool(self._as_output(path))
        )
        return SnakefileRun(config, self._folder)


def _escaped(path: object) -> str:
    return str(path).replace("{", "{{").replace("}", "}}")


@contextmanager
def _ending_on_errors() -> Iterator[None]:
    """End Snakemake with the message and its status, where it would print a traceback."""
    try:
        yield
    except CommandError as error:
        print(error, file=sys.stderr, flush=True)
        raise SystemExit(error.exit_status) from None


@contextmanager
def _logged_errors(log: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that writes a line to stderr and to the job's log, as an error is too."""
    Path(log).parent.mkdir(parents=True, exist_ok=True)
    with Path(log).open("w", buffering=1, encoding="utf-8", errors="replace") as file:

        def say(line: str) -> None:
            print(line, file=sys.stderr)
            print(line, file=file)

        try:
            yield say
        except CommandError as error:
            say(str(error))
            raise
