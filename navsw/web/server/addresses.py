"""Who is asking, and how others can reach this machine. Nothing here sends a packet."""

import ipaddress
import re
import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from flask import Request

from navsw.model import ParameterError

EVERY_INTERFACE = ("0.0.0.0", "::", "*", "")
_LONGEST_LINK = 2000  # a QR code holds little more
_PROXY_HEADERS = re.compile("forwarded|via|x-forwarded-.*|x-real-ip|cf-connecting-ip", re.IGNORECASE)
_VIRTUAL = re.compile(
    "docker|br-|bridge|veth|virbr|vmnet|vbox|virtual|vmware|u?tun|tap|wg|tailscale|zt", re.I
)


def _ip(text: str | None) -> IPv4Address | IPv6Address | None:
    try:
        address = ipaddress.ip_address(text or "")
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_local(host: str | None) -> bool:
    """Whether the name means a different machine to everyone who uses it."""
    if address := _ip(host):
        return address.is_loopback or address.is_unspecified
    return f".{host}".endswith(".localhost")


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def of_visitor(request: Request) -> str:
    """A proxy on the host's own network is believed about the last hop, which it saw for itself."""
    address = _ip(request.remote_addr)
    if address is None or not address.is_global:
        address = _ip(request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()) or address
    if isinstance(address, IPv6Address) and address.is_global:  # one subscriber has a whole /64
        return str(ipaddress.ip_network((int(address), 64), strict=False))
    return str(address)


def _default_interfaces() -> list[str]:
    with suppress(OSError):
        routes = [line.split() for line in Path("/proc/net/route").read_text().splitlines()]
        return [route[0] for route in routes if route[1:2] == ["00000000"]]
    return []


def reachable() -> list[str]:
    """This machine's addresses on its networks, the likeliest first: a real interface, then a tunnel's."""
    defaults, states, found = _default_interfaces(), psutil.net_if_stats(), []
    for name, entries in psutil.net_if_addrs().items():
        for entry in entries:
            address = _ip(entry.address) if entry.family == socket.AF_INET else None
            is_up = name in states and states[name].isup
            if address and is_up and not (address.is_loopback or address.is_link_local):
                found.append((bool(_VIRTUAL.match(name)), name not in defaults, name, str(address)))
    return [address for *_, address in sorted(found)]


def _comes_from_this_machine(request: Request) -> bool:
    # nginx by default adds no header and names the loopback as the host, but speaks HTTP/1.0.
    proxied = request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0" or any(
        _PROXY_HEADERS.fullmatch(name) for name, _ in request.headers
    )
    return not proxied and is_local(request.remote_addr) and is_local(urlsplit(f"//{request.host}").hostname)


def for_others(request: Request, link: str, listens: tuple[str, int] | None) -> tuple[str, bool]:
    """The link as others can open it, and whether it still only works here.

    `listens` is the command's host and port. Only a browser on this very machine is told its address.
    """
    try:
        parts = urlsplit(link)
        port = parts.port or 80
        if parts.scheme not in ("http", "https") or not parts.hostname or len(link.encode()) > _LONGEST_LINK:
            raise ValueError
    except ValueError:
        raise ParameterError(
            f"link must be a web address of at most {_LONGEST_LINK} bytes.", "link"
        ) from None
    if not is_local(parts.hostname):
        return link, False
    open_to_others = listens is not None and listens[0] in EVERY_INTERFACE and listens[1] == port
    if open_to_others and _comes_from_this_machine(request) and (found := reachable()):
        return parts._replace(netloc=f"{found[0]}:{port}").geturl(), False
    return link, True


def qr_rows(text: str) -> list[str]:
    """The modules of a QR code, without its quiet zone."""
    import segno  # here, because it slows the start and few pages need it

    return ["".join(map(str, row)) for row in segno.make_qr(text, error="L", encoding="utf-8").matrix]
