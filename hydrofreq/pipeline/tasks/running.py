"""Run one task: skip it if it is done, and turn a crash into the status of its station."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TypeVar

from hydrofreq.core.messages import Message, msg
from hydrofreq.core.storage import checksum, decode
from hydrofreq.pipeline.planning.specs import Spec
from hydrofreq.pipeline.planning.stamps import reuse_outputs, write_outputs
from hydrofreq.pipeline.results.folder import ResultsFolder
from hydrofreq.pipeline.stages import STAGES

T = TypeVar("T")
Files = dict[str, bytes]
"""Contents by their paths from the results folder."""


@dataclass
class TaskRun:
    """One task as it runs. It notes the files that the task reads, for its stamp."""

    folder: ResultsFolder
    key: str
    stage: str
    worker_died: bool
    """Whether this task has killed its worker twice, so that only its failure is to be written."""
    reads: dict[str, str]
    quotes_lines: bool = False
    """Set by a task whose output names lines of its source files."""

    def read(self, kind: type[T], path: str) -> T:
        """Decode a file that an earlier task wrote. `path` starts from the results folder."""
        content = (self.folder.root / path).read_bytes()
        self.reads[path] = checksum(content)
        return decode(kind, content, path)

    def complete(
        self, spec: Spec, compute: Callable[[], Files], failure: Callable[[Message], Files]
    ) -> str:
        """Write what `compute` gives or, if it crashes, what `failure` makes of the reason.

        Return what happened, for the log. A fault of the machine, such as a full disk, is raised.
        """
        task = spec.tasks[self.stage]
        if (self.folder.tasks / self.key / task.stamp).exists():
            return "done already"
        if reuse_outputs(self.folder, task, spec.record_names):
            return "unchanged"
        crash = None
        if self.worker_died:
            crash = "its worker died twice"
            files = failure(_death(self.stage))
        else:
            try:
                files = compute()
            except OSError:
                raise
            except Exception as error:
                crash = traceback.format_exc()
                files = failure(_unexpected(self.stage, error))
        records = spec.record_names if self.quotes_lines else None
        crashed = crash is not None
        write_outputs(self.folder, task, files, reads=self.reads, crashed=crashed, records=records)
        return f"crashed: {crash}" if crashed else "computed"


def run_task(folder: ResultsFolder, key: str, stage: str, worker_died: bool = False) -> str:
    """Do one task of the plan, and return what happened, for the log."""
    module = import_module(f"hydrofreq.pipeline.tasks.{STAGES[stage].module}")
    outcome: str = module.run(TaskRun(folder, key, stage, worker_died, reads={}))
    return outcome


def _unexpected(stage: str, error: Exception) -> Message:
    return msg(
        "The {stage} stage stopped on an unexpected error ({error}). The run log has details.",
        stage=stage,
        error=f"{type(error).__name__}: {str(error)[:200]}",
    )


def _death(stage: str) -> Message:
    return msg(
        "The process of the {stage} stage died twice, perhaps for lack of memory. "
        "The next run will try again.",
        stage=stage,
    )
