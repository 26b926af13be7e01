"""No test can reach a real service. Nothing here is aimed at another host to show it."""

import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.downloads.helpers import fetch
from tests.guard import loopback_only


def test_only_loopback_is_allowed():
    assert all(map(loopback_only.is_loopback, ["127.0.0.1", "::1", "localhost", b"localhost"]))
    assert not any(map(loopback_only.is_loopback, ["gauge.invalid", "192.0.2.1", "localhost.x"]))


def test_the_guard_refuses_before_the_call_that_it_wraps():
    calls = []
    lookup = loopback_only.guarded_lookup(lambda *given: calls.append(given))
    connect = loopback_only.guarded_connect(lambda *given: calls.append(given))
    with pytest.raises(loopback_only.NotLoopback):
        lookup("gauge.invalid", 443)
    with pytest.raises(loopback_only.NotLoopback):
        connect(SimpleNamespace(family=socket.AF_INET), ("192.0.2.1", 443))
    lookup("localhost", 80)
    assert calls == [("localhost", 80)]


def test_a_fetch_goes_through_the_guard_and_cannot_swallow_its_refusal(
    server, tmp_path, monkeypatch
):
    monkeypatch.setitem(socket.getaddrinfo.__globals__, "is_loopback", lambda host: False)
    with pytest.raises(socket.getaddrinfo.__globals__["NotLoopback"]):
        fetch(tmp_path, f"{server.address}/peaks.csv")
    assert server.connections == 0


def test_a_child_process_is_guarded_too(tmp_path):
    code = "import socket; print(socket.getaddrinfo.is_guarded, socket.socket.connect.is_guarded)"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"True", b"True"]
