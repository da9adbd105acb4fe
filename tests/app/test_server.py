"""Who the server answers. Every request here goes to the test's own server on 127.0.0.1."""

import http.client
import socket
import sys
from urllib.parse import urlsplit

import pytest

HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def ask(address, path="/", headers=(), method="GET"):
    port = urlsplit(address).port
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request(method, path, headers={key: one.format(port=port) for key, one in dict(headers).items()})
        return connection.getresponse()
    finally:
        connection.close()


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_page_is_served(address, name):
    own = {"Host": f"{name}:{{port}}", "Origin": f"http://{name}:{{port}}"}
    reply = ask(address, headers=own)
    assert reply.status == 200 and "default-src 'none'" in reply.getheader("Content-Security-Policy")
    assert ask(address, "/websocket/", HANDSHAKE | own).status == 101


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example:{port}"},
        {"Host": "other.example:{port}", "Origin": "http://other.example:{port}"},
        {"Host": "localhost.other.example:{port}", "Origin": "http://127.0.0.1:{port}"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
    ],
)
def test_other_hosts_and_origins_are_refused(address, headers):
    assert ask(address, "/", headers).status == 403
    assert ask(address, "/static/workbench.js", headers).status == 403
    assert ask(address, "/websocket/", HANDSHAKE | headers).status == 403


def test_nothing_can_be_posted(address):
    assert ask(address, "/session/any/upload/any", method="POST").status == 405


def test_it_listens_on_loopback_only():
    pytest.importorskip("shiny")
    from riversim.app.launch import _bind

    with _bind(None) as first, _bind(None) as second:
        assert first.getsockname()[0] == second.getsockname()[0] == "127.0.0.1"


def test_a_port_in_use_and_a_wrong_study_are_explained(cli):
    pytest.importorskip("shiny")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("serve", "--port", taken.getsockname()[1], "--no-browser")
    assert done.code == 2 and "cannot be used" in done.err
    done = cli("serve", "henrys-fork-wintr", "--no-browser")
    assert done.code == 2 and "Did you mean 'henrys-fork-winter'?" in done.err


def test_without_the_extra_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "shiny", None)
    done = cli("serve")
    assert done.code == 2 and 'pip install ".[app]"' in done.err
