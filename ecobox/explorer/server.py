"""The explorer's web server, which only this computer can reach."""

import json
import os
import socket
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

import ecobox
from ecobox.errors import EcoboxError, collect_warnings
from ecobox.explorer.actions import ACTIONS, answer
from ecobox.explorer.files import list_example_models, open_path
from ecobox.explorer.replies import render
from ecobox.explorer.states import StateStore
from ecobox.explorer.tabs import estimators, pope
from ecobox.limits import MAX_FILE_BYTES

_LOOPBACK, _DEFAULT_PORT = "127.0.0.1", 8642
_STATIC = Path(__file__).with_name("static")
_MAX_REQUEST_BYTES = MAX_FILE_BYTES * 4 // 3 + 1_000_000  # files arrive in Base64
_HEADERS = {
    # The page can load nothing from elsewhere, and no name in a model can run as a script.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; form-action 'none'",
    "Cache-Control": "no-store",
}


class Explorer:
    """The server of the explorer page, which listens on 127.0.0.1 only.

    Making an explorer opens the model and reserves the port. `serve` then answers requests.

    Parameters
    ----------
    path : pathlib.Path, optional
        The model or scenario to start with. By default, the example "bay".
    port : int, optional
        The port to listen on, or 0 for any free port. By default the port is 8642, or any free
        port if 8642 is in use.

    Attributes
    ----------
    url : str
        The address of the page.

    Raises
    ------
    EcoboxError
        If the file cannot be read, or the given port cannot be used.

    Notes
    -----
    The explorer needs the extra "app". It has no password, so other users of the same computer
    can open the page.

    Examples
    --------
    >>> from threading import Thread
    >>> from ecobox.explorer import Explorer
    >>> explorer = Explorer(port=0)  # doctest: +SKIP
    >>> Thread(target=explorer.serve).start()  # doctest: +SKIP
    >>> explorer.stop()  # doctest: +SKIP
    """

    def __init__(self, path: Path | None = None, port: int | None = None) -> None:
        store = StateStore(open_path(path or ecobox.example_path()))
        self._socket = _open_socket(port)
        self.url = f"http://{_LOOPBACK}:{self._socket.getsockname()[1]}/"
        config = uvicorn.Config(_build_app(store), log_level="warning", lifespan="off", ws="none")
        self._server = uvicorn.Server(config)

    def serve(self) -> None:
        """Answer requests until Ctrl+C is pressed or `stop` is called."""
        # Not a daemon thread: LLVM aborts if Python shuts down while a thread is compiling.
        threading.Thread(target=_warm_up, daemon=False).start()
        with self._socket, suppress(KeyboardInterrupt):
            self._server.run([self._socket])

    def stop(self) -> None:
        """Ask `serve` to return. Call this from another thread."""
        self._server.should_exit = True


def _open_socket(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, _DEFAULT_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _open_socket(0)
        reason = os.strerror(error.errno or 0).lower()
        raise EcoboxError(f"port {port} cannot be used ({reason}); leave out --port.") from None


def _warm_up() -> None:
    """Run a simulation, so that the engine is loaded or compiled before a slider is moved."""
    with collect_warnings():
        ecobox.simulate(ecobox.balance(ecobox.load(ecobox.example_path())))


def _build_app(store: StateStore) -> Starlette:
    def send_page(_: Request) -> Response:
        html = render(
            "page",
            style=(_STATIC / "explorer.css").read_text(encoding="utf-8"),
            examples=list_example_models(),
            presets=pope.read_presets(),
            estimators=estimators,
            max_bytes=MAX_FILE_BYTES,
        )
        return HTMLResponse(html, headers=_HEADERS)

    def send_script(_: Request) -> Response:
        text = (_STATIC / "explorer.js").read_bytes()
        return Response(text, media_type="text/javascript", headers=_HEADERS)

    async def run_action(request: Request) -> Response:
        if refusal := _find_refusal(request):
            return refusal
        action, body = request.path_params["action"], _parse_body(await request.body())
        if action not in ACTIONS or body is None:
            return PlainTextResponse("The explorer does not know this request.", 400)
        reply = await run_in_threadpool(answer, store, action, body.get("state"), body["fields"])
        return Response(json.dumps(reply), media_type=JSONResponse.media_type, headers=_HEADERS)

    return Starlette(
        routes=[
            Route("/", send_page),
            Route("/explorer.js", send_script),
            Route("/do/{action}", run_action, methods=["POST"]),
        ],
        # Without this check, another site could point its own host name at this address.
        middleware=[Middleware(TrustedHostMiddleware, allowed_hosts=[_LOOPBACK, "localhost"])],
    )


def _find_refusal(request: Request) -> Response | None:
    """Return the refusal for a request that is from another site or too large, or else None."""
    own_origin = f"http://{request.headers['host']}"
    if request.headers.get("origin", own_origin) != own_origin:
        return PlainTextResponse("The explorer answers only its own page.", 403)
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or int(length) > _MAX_REQUEST_BYTES:
        limit = MAX_FILE_BYTES // 10**6
        return PlainTextResponse(f"The request is too large; the limit is {limit} MB.", 413)
    return None


def _parse_body(body: bytes) -> dict[str, Any] | None:
    """Read a request's JSON. Return None unless its state and all its fields are text."""
    try:
        data = json.loads(body)
        texts = [data.get("state") or "", *data["fields"].values()]
    except (ValueError, KeyError, AttributeError, RecursionError):
        return None
    return dict(data) if all(isinstance(text, str) for text in texts) else None
