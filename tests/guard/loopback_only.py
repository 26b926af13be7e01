"""Keep the tests, and every Python that they start, from reaching any host but this one."""

import ipaddress
import os
import socket
from functools import wraps


class NotLoopback(BaseException):
    """Not an `Exception`, so that no handler can take it for a server that is down."""


def is_loopback(host):
    host = os.fsdecode(host or "localhost")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def check(host):
    if not is_loopback(host):
        raise NotLoopback(f"a test tried to reach {host}: start a server on loopback instead")


def guarded_lookup(lookup):
    @wraps(lookup)
    def guarded(host, *arguments, **keywords):
        check(host)
        return lookup(host, *arguments, **keywords)

    guarded.is_guarded = True
    return guarded


def guarded_connect(connect):
    @wraps(connect)
    def guarded(self, address):
        if self.family in (socket.AF_INET, socket.AF_INET6):
            check(address[0])
        return connect(self, address)

    guarded.is_guarded = True
    return guarded


def install():
    """Refuse before a name is looked up, and before a connection is made."""
    if not hasattr(socket.getaddrinfo, "is_guarded"):
        socket.getaddrinfo = guarded_lookup(socket.getaddrinfo)
        socket.socket.connect = guarded_connect(socket.socket.connect)
        socket.socket.connect_ex = guarded_connect(socket.socket.connect_ex)


def install_here_and_in_children():
    """Proxies are switched off too, since one on loopback would lead past the guard."""
    install()
    paths = [os.path.dirname(__file__), os.environ.get("PYTHONPATH")]  # noqa: PTH120
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]
    os.environ["no_proxy"] = "*"
