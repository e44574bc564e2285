import http.client
import json
import socket
import sys
from urllib.parse import urlsplit

import pytest

from ecobox.explorer.server import Explorer
from tests.explorer.driving import as_a_process, running
from tests.support import problems_of


@pytest.fixture(scope="module")
def port():
    with running() as explorer:
        host, port = explorer._socket.getsockname()
        assert host == "127.0.0.1"
        yield port


def post(port, path="/do/show", body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    headers = {key.replace("_", "-"): text for key, text in headers.items()}
    connection.request("POST", path, body or json.dumps({"fields": {}}), headers)
    status = connection.getresponse().status
    connection.close()
    return status


def test_only_its_own_page_is_answered(port):
    assert post(port, Origin=f"http://127.0.0.1:{port}") == 200
    assert post(port, Origin="http://elsewhere.invalid") == 403
    assert post(port, Host="elsewhere.invalid") == 400


@pytest.mark.parametrize(
    "body", ["[", "[]", '{"fields": {"a": 1}}', '{"state": [1], "fields": {}}']
)
def test_a_malformed_request_is_refused(port, body):
    assert post(port, body=body) == 400


def test_a_request_past_the_limit_is_refused_unread(port):
    assert post(port, Content_Length=str(10**9)) == 413


def test_a_port_in_use_is_told():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        (problem,) = problems_of(Explorer, port=taken.getsockname()[1])
    assert "leave out --port" in problem


def test_the_command_tells_a_bad_file_and_a_missing_extra(cli, monkeypatch):
    result = cli("explore", "absent.toml", "--no-browser")
    assert (result.status, "no such file" in result.err) == (2, True)
    monkeypatch.setitem(sys.modules, "starlette", None)
    assert 'extra "app"' in cli("explore").err


def test_it_can_be_stopped_while_the_engine_is_compiling(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with as_a_process(then_awaits="Compiling") as url:
        assert post(urlsplit(url).port) == 200
    assert not list(tmp_path.rglob("*.nbc"))  # it did not wait for the end
