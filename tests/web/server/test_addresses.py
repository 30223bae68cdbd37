"""The address that students are given, on a machine whose interfaces the tests make up."""

import socket
from types import SimpleNamespace

import psutil
import pytest
import segno
from flask import Request

from navsw.web.server import addresses
from navsw.web.server.command import announcement

LINK = "http://127.0.0.1:8050/?lesson=greedy&step=2"


@pytest.fixture(autouse=True)
def interfaces(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "down0": "10.9.9.9", "en1": "169.254.3.3"}
    found["wlan0"] = "192.168.1.20"
    entries = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in found.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(
        psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup=n != "down0") for n in found}
    )
    monkeypatch.setattr(addresses, "_default_route_address", lambda: None)
    return entries


def join(client, link=LINK, listens=("0.0.0.0", 8050), headers=None, address="", **environ):
    client.server.config["LISTENS"] = listens
    response = client.get(
        "/api/join",
        headers=headers,
        query_string={"link": link, "address": address},
        environ_overrides=environ,
    )
    assert response.cache_control.no_store
    return response.json


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "0.0.0.0", "[::1]"])
def test_the_teachers_browser_is_given_the_address_that_others_reach(probe, host):
    reply = join(probe(), LINK.replace("127.0.0.1", host))
    assert (reply["link"], reply["local"]) == (LINK.replace("127.0.0.1", "192.168.1.20"), False)
    code = segno.make_qr(reply["link"], error="L", encoding="utf-8")
    assert [[int(module) for module in row] for row in reply["qr"]] == [list(row) for row in code.matrix]


@pytest.mark.parametrize(
    "situation",
    [
        {"listens": ("127.0.0.1", 8050)},
        {"listens": ("0.0.0.0", 9000)},
        {"listens": None},
        {"REMOTE_ADDR": "192.168.1.77"},
        {"SERVER_PROTOCOL": "HTTP/1.0"},
        {"HTTP_HOST": "navsw.example"},
        {"headers": {"X-Forwarded-For": "198.51.100.7"}},
        {"headers": {"Forwarded": "for=198.51.100.7"}},
    ],
    ids=str,
)
def test_nobody_else_is_told_an_internal_address(probe, situation):
    reply = join(probe(), address="192.168.1.20", **situation)
    assert (reply["link"], reply["local"], reply["addresses"]) == (LINK, True, [])


@pytest.mark.parametrize(
    ("other", "default_route"),
    [
        ("Ethernet 2", "10.0.0.7"),  # VirtualBox's, on Windows
        ("Hamachi", "10.0.0.7"),
        ("OpenVPN Data Channel Offload", "192.168.56.1"),
        ("utun4", "192.168.56.1"),
        ("bridge100", None),
    ],
)
def test_the_halls_network_comes_first(monkeypatch, other, default_route):
    found = {other: "192.168.56.1", "Wi-Fi": "10.0.0.7"}
    entries = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in found.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: dict.fromkeys(found, SimpleNamespace(isup=True)))
    monkeypatch.setattr(addresses, "_default_route_address", lambda: default_route)
    assert [each.adapter for each in addresses.reachable()] == ["Wi-Fi", other]


def test_the_system_is_asked_which_address_a_route_leaves_from(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(addresses, "_BEYOND_ANY_LOCAL_NETWORK", ("127.0.0.1", 9))
    assert addresses._default_route_address() == "127.0.0.1"


@pytest.mark.parametrize(("chosen", "used"), [("172.17.0.1", "172.17.0.1"), ("203.0.113.9", "192.168.1.20")])
def test_the_teacher_can_choose_any_address_that_the_laptop_still_has(probe, chosen, used):
    reply = join(probe(), address=chosen)
    assert reply["link"] == LINK.replace("127.0.0.1", used)
    assert [each["adapter"] for each in reply["addresses"]] == ["wlan0", "docker0"]


def test_a_public_site_shows_its_own_address(probe):
    reply = join(probe(), "https://navsw.example/physics/?α=2")
    assert (reply["link"], reply["local"]) == ("https://navsw.example/physics/?α=2", False)


def test_the_command_says_how_others_can_connect(interfaces):
    assert "can open http://192.168.1.20:8050/ or http://172.17.0.1:8050/" in announcement("0.0.0.0", 8050)
    assert "0.0.0.0" not in announcement("0.0.0.0", 8050)
    assert "add --host 0.0.0.0" in announcement("127.0.0.1", 8050)
    interfaces.clear()
    assert "no network" in announcement("0.0.0.0", 8050)


@pytest.mark.parametrize(
    ("peer", "forwarded", "visitor"),
    [
        ("10.0.0.1", "1.1.1.1, 2.2.2.2", "2.2.2.2"),
        ("::ffff:10.0.0.1", "nonsense", "10.0.0.1"),
        ("3.3.3.3", "2.2.2.2", "3.3.3.3"),
        ("2a00:1:2:3::9", "", "2a00:1:2:3::/64"),
    ],
)
def test_only_a_nearby_proxy_is_believed_about_a_visitor(peer, forwarded, visitor):
    assert addresses.of_visitor(Request({"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": forwarded})) == visitor
