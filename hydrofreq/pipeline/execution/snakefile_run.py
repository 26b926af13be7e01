"""A run that Snakemake started, and not the command: it is planned here, without writing."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from hydrofreq.audit.manifest import INCOMPLETE, MANIFEST, Input
from hydrofreq.core.errors import CommandError, UsageError
from hydrofreq.core.storage import file_checksum
from hydrofreq.pipeline.execution.environment import use_writable_cache
from hydrofreq.pipeline.execution.jobs import Schedule, make_schedule
from hydrofreq.pipeline.execution.prepare import prepare
from hydrofreq.pipeline.execution.snakefile_config import WorkflowConfig
from hydrofreq.pipeline.fetching import failure_lines, fetch_sources
from hydrofreq.pipeline.planning.plan import Plan, make_plan
from hydrofreq.pipeline.planning.record_store import keep_records, scratch_cache
from hydrofreq.pipeline.results import ownership
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.results.lock import locked
from hydrofreq.pipeline.results.safeguards import safeguard
from hydrofreq.pipeline.run import Execution, inputs_changed, run
from hydrofreq.project.inputs import find_inputs, named_paths


class SnakefileRun:
    """Holds the plan, the scratch cache and the lock for as long as Snakemake runs."""

    def __init__(self, config: WorkflowConfig, folder: ResultsFolder) -> None:
        self._config, self._project, self._folder = config, config.project, folder
        self._held = ExitStack()
        self._state_when_planned = self._state()
        self._plan: Plan | None = None

    @property
    def inputs(self) -> tuple[str, ...]:
        """The files that the config says other rules must make first."""
        return self._config.inputs

    @property
    def fetches(self) -> bool:
        """Whether remote sources must be fetched first."""
        sources = self._project.config.sources
        return not self._config.offline and any(source.is_remote for source in sources)

    def fetch(self, say: Callable[[str], None]) -> None:
        """Bring the snapshots up to date. A download that fails does not fail the job."""
        if not self.fetches:
            say("Nothing to fetch: no source is remote, or `offline` is set.")
            return
        with locked(self._folder):
            tally = fetch_sources(self._project)
        for line in (str(tally), *failure_lines(self._project, tally)):
            say(line)

    def named_files(self) -> list[Path]:
        """The files, folders and globs that the project names."""
        return [self._project.locate(path) for path in named_paths(self._project.config)]

    def schedule(self, forced: Mapping[str, str], cores: int) -> Schedule:
        """Plan the run, and gather its tasks into jobs."""
        self._plan = self._planned(find_inputs(self._project), forced, cores)
        return make_schedule(self._plan, None, cluster=False, cores=cores)

    def take_folder(self, schedule: Schedule, say: Callable[[str], None]) -> None:
        """Lock the folder, apply the safeguards, and write down the tasks of `schedule`."""
        assert self._plan is not None
        self._held.enter_context(locked(self._folder))
        if self._state() != self._state_when_planned:
            raise CommandError(f"Another run changed {self._folder.root} meanwhile. Run again.")
        use_writable_cache(self._folder.work / "cache")
        for warning in self._plan.warnings:
            say(f"Warning: {warning}")
        for line in safeguard(self._plan, self._folder, accept_loss=self._config.accept_loss):
            say(line)
        keep_records(self._cache, self._folder)
        prepare(self._plan, schedule, self._folder)

    def run_command(self, cores: int, say: Callable[[str], None]) -> None:
        """Plan and run afresh, now that other rules have made the sources."""
        how = Execution(cores, accept_loss=self._config.accept_loss)
        plan = run(self._project, find_inputs(self._project), self._folder.root, how, warn=say)
        for warning in plan.warnings:
            say(f"Warning: {warning}")
        for name, fault in plan.network.failed_sources:
            say(f"{name} cannot be read: {fault}")

    @cached_property
    def is_due(self) -> bool:
        """Whether a run would change the results, as far as the files that exist can show."""
        if self.fetches:
            return True
        try:
            inputs = find_inputs(self._project)
        except UsageError:  # Another rule is yet to make the data.
            return True
        if inputs_changed(ownership.last_manifest(self._folder), inputs):
            return True
        return not self._planned(inputs, {}, 1).is_up_to_date

    @cached_property
    def _cache(self) -> ResultsFolder:
        return self._held.enter_context(scratch_cache(self._folder))

    def _planned(self, inputs: tuple[Input, ...], forced: Mapping[str, str], cores: int) -> Plan:
        return make_plan(
            self._project, inputs, self._folder, cores=cores, forced=forced, cache=self._cache
        )

    def _state(self) -> list[str | None]:
        """What any other run would change in the folder."""
        root = self._folder.root
        return [
            file_checksum(p) for p in (root / MANIFEST, root / INCOMPLETE, self._folder.schedule)
        ]
