"""Sockets to listen on, and what both servers agree about connections."""

import socket
from contextlib import ExitStack

KEEP_ALIVE = 100  # seconds: longer than a router keeps an idle connection, which at Heroku is 90
THREADS = 64  # few compute at once; the rest wait for their turn, or for a slow phone


def _has_ipv6(address: str) -> bool:
    try:
        with socket.socket(socket.AF_INET6) as probe:
            probe.bind((address, 0))
    except OSError:
        return False
    return True


def every_interface(port: str) -> list[str]:
    """gunicorn's `bind` for IPv4, and for IPv6 where it exists."""
    if not _has_ipv6("::"):
        return [f"0.0.0.0:{port}"]
    with socket.socket(socket.AF_INET6) as probe:
        takes_both = not probe.getsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY)
    return [f"[::]:{port}"] if takes_both else [f"[::]:{port}", f"0.0.0.0:{port}"]


def listen(host: str, port: int) -> list[socket.socket]:
    """A socket for each of the host's addresses, where "::" means IPv4 too. A busy port is an OSError."""
    name = None if host in ("::", "*", "") else host
    found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    with ExitStack() as opened:
        listeners = []
        for family, address in dict.fromkeys((family, address) for family, *_, address in found):
            if family == socket.AF_INET6 and len(found) > 1 and not _has_ipv6(str(address[0])):
                continue
            listener = opened.enter_context(socket.socket(family))
            # On Windows SO_REUSEADDR would let two servers take one port.
            listener.setsockopt(
                socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1
            )
            if family == socket.AF_INET6:
                listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            listener.bind(address)
            listener.listen(1024)
            listeners.append(listener)
        opened.pop_all()
    return listeners
