"""Who is asking, and how others can reach this machine. Nothing here sends a packet."""

import ipaddress
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address
from urllib.parse import urlsplit

import psutil
from flask import Request

from navsw.model import ParameterError

EVERY_INTERFACE = ("0.0.0.0", "::", "*", "")
_LONGEST_LINK = 2000  # a QR code holds little more
_PROXY_HEADERS = re.compile("forwarded|via|x-forwarded-.*|x-real-ip|cf-connecting-ip", re.IGNORECASE)
# A VPN may take the default route, but students in the hall cannot reach the laptop through it.
_TUNNEL = re.compile(r"^(u?tun|tap|wg|zt|ppp|ipsec)|vpn|wireguard|wintun|tailscale|zerotier|hamachi", re.I)
_VIRTUAL = re.compile("docker|br-|bridge|veth|virbr|vmnet|vbox|virtual|vmware", re.I)
_BEYOND_ANY_LOCAL_NETWORK = ("203.0.113.1", 9)  # reserved for documentation by RFC 5737


@dataclass(frozen=True)
class NetworkAddress:
    address: str
    adapter: str  # its name in the system, such as "Wi-Fi"


@dataclass(frozen=True)
class SharedLink:
    link: str
    local: bool  # whether it still works only on this machine
    addresses: Sequence[NetworkAddress] = ()  # of this machine, if the link has one of them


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


def _default_route_address() -> str | None:
    """Connecting a UDP socket sends nothing. It makes the system choose a route, and an address on it."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect(_BEYOND_ANY_LOCAL_NETWORK)
            return str(probe.getsockname()[0])
    except OSError:  # there is no default route
        return None


def reachable() -> list[NetworkAddress]:
    """Return this machine's addresses on its networks, beginning with the likeliest for others to reach."""
    default, states, found = _default_route_address(), psutil.net_if_stats(), []
    for adapter, entries in psutil.net_if_addrs().items():
        if adapter not in states or not states[adapter].isup:
            continue
        for entry in entries:
            address = _ip(entry.address) if entry.family == socket.AF_INET else None
            if address and not (address.is_loopback or address.is_link_local):
                found.append(NetworkAddress(str(address), adapter))

    def rank(each: NetworkAddress) -> tuple[bool, bool, bool, str]:
        is_tunnel, is_virtual = bool(_TUNNEL.search(each.adapter)), bool(_VIRTUAL.match(each.adapter))
        return is_tunnel, each.address != default, is_virtual, each.adapter

    return sorted(found, key=rank)


def _comes_from_this_machine(request: Request) -> bool:
    # nginx by default adds no header and names the loopback as the host, but speaks HTTP/1.0.
    proxied = request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0" or any(
        _PROXY_HEADERS.fullmatch(name) for name, _ in request.headers
    )
    return not proxied and is_local(request.remote_addr) and is_local(urlsplit(f"//{request.host}").hostname)


def for_others(request: Request, link: str, listens: tuple[str, int] | None, chosen: str = "") -> SharedLink:
    """Return the link as others can open it, at the `chosen` address if this machine still has that one.

    `listens` is the command's host and port. Only a browser on this very machine is told its addresses.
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
        return SharedLink(link, local=False)
    open_to_others = listens is not None and listens[0] in EVERY_INTERFACE and listens[1] == port
    if open_to_others and _comes_from_this_machine(request) and (found := reachable()):
        address = chosen if any(each.address == chosen for each in found) else found[0].address
        return SharedLink(parts._replace(netloc=f"{address}:{port}").geturl(), local=False, addresses=found)
    return SharedLink(link, local=True)


def qr_rows(text: str) -> list[str]:
    """The modules of a QR code, without its quiet zone."""
    import segno  # here, because it slows the start and few pages need it

    return ["".join(map(str, row)) for row in segno.make_qr(text, error="L", encoding="utf-8").matrix]
