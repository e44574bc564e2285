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
from ecobox.explorer import estimators_tab, pope_tab
from ecobox.explorer.actions import ACTIONS, answer
from ecobox.explorer.exchange import part
from ecobox.explorer.files import example_models, open_path
from ecobox.explorer.states import States
from ecobox.limits import MAX_FILE_BYTES

_LOOPBACK, _USUAL_PORT = "127.0.0.1", 8642
_MOST_REQUEST_BYTES = MAX_FILE_BYTES * 4 // 3 + 1_000_000  # files come in base 64
_HEADERS = {
    # The page can load nothing from elsewhere, and no name in a model can run as a script.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; form-action 'none'",
    "Cache-Control": "no-store",
}


class Explorer:
    """Opens the model and takes a port. Without a `port`, the usual one, or else any free one."""

    def __init__(self, path: Path | None = None, port: int | None = None) -> None:
        states = States(open_path(path or ecobox.example_path()))
        self._socket = _listening(port)
        self.url = f"http://{_LOOPBACK}:{self._socket.getsockname()[1]}/"
        config = uvicorn.Config(_app(states), log_level="warning", lifespan="off", ws="none")
        self._server = uvicorn.Server(config)

    def serve(self) -> None:
        """Until it is interrupted or stopped."""
        # No daemon: LLVM aborts if the interpreter shuts down around a thread that is compiling.
        threading.Thread(target=_warm_up, daemon=False).start()
        with self._socket, suppress(KeyboardInterrupt):
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        reason = os.strerror(error.errno or 0).lower()
        raise EcoboxError(f"port {port} cannot be used ({reason}); leave out --port.") from None


def _warm_up() -> None:
    """So that the engine is loaded, or compiled, before the first slider moves."""
    with collect_warnings():
        ecobox.simulate(ecobox.balance(ecobox.load(ecobox.example_path())))


def _app(states: States) -> Starlette:
    def page(_: Request) -> Response:
        html = part(
            "page",
            examples=example_models(),
            presets=pope_tab.presets(),
            estimators=estimators_tab,
            most_bytes=MAX_FILE_BYTES,
        )
        return HTMLResponse(html, headers=_HEADERS)

    def script(_: Request) -> Response:
        text = Path(__file__).with_name("explorer.js").read_bytes()
        return Response(text, media_type="text/javascript", headers=_HEADERS)

    async def act(request: Request) -> Response:
        if refusal := _refusal(request):
            return refusal
        action, body = request.path_params["action"], _parsed(await request.body())
        if action not in ACTIONS or body is None:
            return PlainTextResponse("The explorer does not know this request.", 400)
        found = await run_in_threadpool(answer, states, action, body.get("state"), body["fields"])
        return Response(json.dumps(found), media_type=JSONResponse.media_type, headers=_HEADERS)

    return Starlette(
        routes=[
            Route("/", page),
            Route("/explorer.js", script),
            Route("/do/{action}", act, methods=["POST"]),
        ],
        # Another site could otherwise point its own name at this address.
        middleware=[Middleware(TrustedHostMiddleware, allowed_hosts=[_LOOPBACK, "localhost"])],
    )


def _refusal(request: Request) -> Response | None:
    own = f"http://{request.headers['host']}"
    if request.headers.get("origin", own) != own:
        return PlainTextResponse("The explorer answers only its own page.", 403)
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or int(length) > _MOST_REQUEST_BYTES:
        return PlainTextResponse(f"The limit is {MAX_FILE_BYTES // 10**6} MB.", 413)
    return None


def _parsed(body: bytes) -> dict[str, Any] | None:
    try:
        found = json.loads(body)
        texts = [found.get("state") or "", *found["fields"].values()]
    except (ValueError, KeyError, AttributeError, RecursionError):
        return None
    return dict(found) if all(isinstance(text, str) for text in texts) else None
