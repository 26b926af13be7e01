"""The pool stage: from every station's summary, the priors and growth curves that each takes."""

from hydrofreq.analysis.pools import StationSummary, estimate_pools
from hydrofreq.analysis.results import PooledPriors
from hydrofreq.core.messages import Message
from hydrofreq.core.storage import encode, load
from hydrofreq.pipeline.planning.specs import PoolSpec
from hydrofreq.pipeline.tasks.running import Files, TaskRun
from hydrofreq.pipeline.tasks.station import path_of


def run(task: TaskRun) -> str:
    spec = load(PoolSpec, task.folder.spec(task.key))

    def compute() -> Files:
        summaries = {
            k: task.read(StationSummary, path_of(StationSummary, k)) for k in spec.stations
        }
        pooled = estimate_pools(summaries, spec.priors, spec.curves, spec.seed)
        return {path_of(PooledPriors, key): encode(pooled[key]) for key in spec.stations}

    def failure(reason: Message) -> Files:
        """Every candidate that borrows is refused, with the reason."""
        candidates = [
            *(f"{distribution}/bayes" for distribution in spec.priors),
            *(f"{distribution}/index-flood" for distribution in spec.curves),
        ]
        refused = encode(PooledPriors(refusals=dict.fromkeys(candidates, reason)))
        return {path_of(PooledPriors, key): refused for key in spec.stations}

    return task.complete(spec, compute, failure)
