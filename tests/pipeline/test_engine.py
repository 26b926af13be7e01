import time

import psutil
import pytest

from hydrofreq.core.errors import CommandError
from hydrofreq.pipeline.execution.snakemake_process import head_start, run_snakemake
from hydrofreq.pipeline.results.folder import ResultsFolder


@pytest.fixture
def folder(tmp_path):
    results = ResultsFolder(tmp_path)
    results.work.mkdir()
    return results


def test_a_head_start_that_is_not_used_leaves_no_process(folder):
    with head_start(folder, ["json"]) as process:
        scheduler = psutil.Process(process.pid)
        while process.poll() is None and len(helpers := scheduler.children()) < 2:
            time.sleep(0.05)
        assert process.poll() is None
    # Their standard error is read to its end, so they have all at least begun to exit.
    _, alive = psutil.wait_procs(helpers, timeout=1)
    assert process.returncode is not None
    assert [p for p in alive if p.status() != psutil.STATUS_ZOMBIE] == []


def test_a_head_start_that_died_breaks_the_run_with_a_message(folder):
    with head_start(folder, []) as process:
        process.kill()
        process.wait()
        options = {"cluster": False, "warm": [], "tick": lambda: None, "started": process}
        with pytest.raises(CommandError, match="Snakemake ended with status -9"):
            run_snakemake(folder, [], **options)
    process.stderr.close()
