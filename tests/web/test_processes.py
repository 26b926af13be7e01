"""The command `serve`, the run that it starts, and what it can do without Unix or Pango."""

import io
import subprocess
import sys
import zipfile
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
import requests

from tests.command import hydrofreq, make_project, wait_for, workers
from tests.web.serving import PEAKS, QUICK

# Run before the command. It takes away what Windows lacks, and the library that needs Pango.
WITHOUT_UNIX = """
import ctypes.util, os, signal, subprocess, sys
for name in "fcntl grp pwd resource termios tty pty syslog weasyprint".split():
    sys.modules[name] = None
for name in "fork geteuid getuid killpg setsid sched_getaffinity".split():
    delattr(os, name)
for name in "SIGKILL SIGHUP SIGALRM".split():
    delattr(signal, name)
ctypes.util.find_library = lambda name: None

import hydrofreq
from hydrofreq.cli import main
result = hydrofreq.analyse("peaks.csv", draws=500, candidates=["gev/lmoments"])
result.write_report("library.html")
main(["serve", "--no-browser"])
"""


def test_without_unix_or_pango_the_page_still_gives_html_and_word(tmp_path):
    (tmp_path / "peaks.csv").write_text(PEAKS)
    command = [sys.executable, "-c", WITHOUT_UNIX]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            added = requests.post(
                address + "files", {"version": "new"}, files={"files": ("a.csv", PEAKS)}
            )
            assert "<mark>610</mark>" in added.text
            with (tmp_path / "config.yaml").open("a") as config:
                config.write(QUICK)
            assert "100-year" in requests.get(address + "stations").text
            assert "needs the Pango library" in requests.get(address + "take").text
            assert requests.get(address + "report/station.pdf?id=a").status_code == 422
            assert "Frequency plot" in requests.get(address + "report/station.html?id=a").text
            word = requests.get(address + "report/station.docx?id=a").content
        finally:
            server.terminate()
    assert server.returncode == 0
    with zipfile.ZipFile(io.BytesIO(word)) as document:
        assert b"Frequency plot" in document.read("word/document.xml")
    assert "formats: [html, docx]" in (tmp_path / "config.yaml").read_text()
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "config.yaml",
        "data",
        "library.html",
        "peaks.csv",
    ]


def test_a_port_that_is_taken_is_explained(empty):
    port = urlsplit(empty.address).port
    printed = hydrofreq(empty.folder, "serve", "--no-browser", "--port", port, status=2)
    assert f"Cannot listen on port {port}" in printed


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_cancelling_a_run_ends_its_workers(empty):
    make_project(empty.folder)
    (empty.folder / "click.py").write_text("raise SystemExit('a file of the folder was run')")
    empty.post("run")
    command = psutil.Process(empty.session.run.process.pid)
    wait_for(lambda: not empty.session.is_running or workers(command.pid))
    assert empty.get("run").json()["state"] == "running", empty.session.run.output
    assert "under way" in empty.post("run", 422)["error"]
    family = [command, *command.children(recursive=True)]
    empty.post("run/cancel")
    assert empty.get("run").json()["state"] == "cancelled"
    wait_for(lambda: not any(map(is_alive, family)), 10)
    assert "was cancelled" in empty.text("take")
