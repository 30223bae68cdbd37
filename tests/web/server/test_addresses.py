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
    return entries


def join(client, link=LINK, listens=("0.0.0.0", 8050), headers=None, **environ):
    client.server.config["LISTENS"] = listens
    response = client.get(
        "/api/join", headers=headers, query_string={"link": link}, environ_overrides=environ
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
    reply = join(probe(), **situation)
    assert (reply["link"], reply["local"]) == (LINK, True)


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
