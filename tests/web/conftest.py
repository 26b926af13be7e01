import pytest

from tests.web.serving import CONFIG, PEAKS, served


@pytest.fixture
def empty(tmp_path):
    """The server of an empty folder. Its parent holds a file that must never be shown."""
    (tmp_path / "outside.csv").write_text(PEAKS.replace("610", "987654"))
    (tmp_path / "study").mkdir()
    with served(tmp_path / "study") as server:
        yield server


@pytest.fixture
def gauge(empty):
    """The server of a project with one station, `peaks`."""
    (empty.folder / "peaks.csv").write_text(PEAKS)
    (empty.folder / "config.yaml").write_text(CONFIG)
    return empty
