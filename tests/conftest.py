import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from hydrofreq.pipeline.execution.environment import use_one_thread
from tests.command import hydrofreq, make_project
from tests.guard import loopback_only

loopback_only.install_here_and_in_children()

# Before any test imports NumPy: a run in this process must round as the command's workers do.
use_one_thread()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start with the longest files, so that parallel workers end together on the short ones."""
    items.sort(key=lambda item: item.path.parent.name not in ("pipeline", "tests"))


@pytest.fixture(scope="session")
def agency_data():
    """The folder of real agency files, which may not be redistributed."""
    beside = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("HYDROFREQ_AGENCY_DATA", beside))
    if not folder.is_dir():
        pytest.skip("real agency files are absent: set HYDROFREQ_AGENCY_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def finished_project(tmp_path_factory):
    """A project of three stations with its tables. Read it; change only a copy."""
    folder = make_project(tmp_path_factory.mktemp("finished"))
    hydrofreq(folder, "run")
    return folder


@pytest.fixture
def project(finished_project, tmp_path):
    return shutil.copytree(finished_project, tmp_path / "project")
