"""The server. It listens on loopback only, and answers only its own page."""

import socket
from collections.abc import Awaitable, Callable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from types import FrameType

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exception_handlers import request_validation_exception_handler
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse

from clusterhire import writers
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.web.backend import Backend
from clusterhire.web.jobs import RefusalError, Runner
from clusterhire.web.released.routes import router
from clusterhire.web.released.workspace import Workspace, Workspaces
from clusterhire.web.routes import plans, tables, workspaces
from clusterhire.workbench.database import StorageError
from clusterhire.workbench.store import ConflictError, GoneError
from clusterhire.workbench.wording import error_for_the_page

HOST = "127.0.0.1"
_STATIC = Path(__file__).with_name("static")
# The system's own table is not used: on Windows it may call a script plain text, which browsers refuse to run.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_TABULATOR = {"tabulator.js": "js/tabulator_esm.min.js", "tabulator.css": "css/tabulator.min.css"}
_MOST_JSON_BYTES = {"POST": 2**20, "PATCH": 2**26}  # a paste may be large
_STATUSES: dict[type, int] = {ConflictError: 409, GoneError: 410, StorageError: 507}
_PAGES_OWN = "/work"
_HEADERS = {
    # Charts carry inline styles. Scripts come only from the server's own files.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; object-src 'none'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def create_app(
    port: int, new_workspace: Callable[[], Workspace] = Workspace, backend: Backend | None = None
) -> FastAPI:
    # FastAPI's documentation pages would load scripts from elsewhere; /openapi.json stays.
    app = FastAPI(title="clusterhire", docs_url=None, redoc_url=None)
    app.state.workspaces, app.state.runner, app.state.new_workspace = Workspaces(), Runner(), new_workspace
    app.state.backend = backend
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    @app.middleware("http")
    async def guard(request: Request, proceed: Callable[[Request], Awaitable[Response]]) -> Response:
        host, length = request.headers.get("host"), request.headers.get("content-length", "0")
        foreign = request.url.path != "/" and request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        response: Response
        if host not in hosts or request.headers.get("origin", f"http://{host}") != f"http://{host}" or foreign:
            response = JSONResponse({"detail": f"Only the page at http://{HOST}:{port} may use this server."}, 403)
        elif (most := _MOST_JSON_BYTES.get(request.method)) and (
            "transfer-encoding" in request.headers or int(length) > most
        ):
            response = JSONResponse({"detail": "The request is too large."}, 413)
        else:
            response = await proceed(request)
        response.headers.update(_HEADERS)
        return response

    @app.exception_handler(RefusalError)
    @app.exception_handler(InputError)
    def refuse(request: Request, error: Exception) -> JSONResponse:
        status = error.status if isinstance(error, RefusalError) else _STATUSES.get(type(error), 422)
        if not request.url.path.startswith(_PAGES_OWN):
            return JSONResponse({"detail": str(error)}, status)
        content: dict[str, object] = {"detail": error_for_the_page(error)}
        # An InputError comes from a route, and so only after the token has been checked.
        if backend and type(error) is InputError and (key := request.path_params.get("key")):
            with suppress(InputError):
                content["marks"] = backend.marks_for(key, request.query_params.get("scenario", ""), error)
        return JSONResponse(content, status)

    @app.exception_handler(RequestValidationError)
    async def refuse_form(request: Request, error: RequestValidationError) -> JSONResponse:
        if not request.url.path.startswith(_PAGES_OWN):
            return await request_validation_exception_handler(request, error)
        first = error.errors()[0]
        return JSONResponse({"detail": f"That was not saved. Check the {first['loc'][-1]}: {first['msg']}."}, 422)

    @app.get("/", include_in_schema=False)
    def page() -> FileResponse:
        return _served(_STATIC / "index.html")

    @app.get("/report.css", include_in_schema=False)
    def report_style() -> FileResponse:
        return _served(Path(writers.__file__).with_name("templates") / "report.css")

    @app.api_route("/static/{name}", methods=["GET", "HEAD"], include_in_schema=False)
    def static(name: str) -> FileResponse:
        if name in _TABULATOR:
            return _served(Path(str(files("js_lib_tabulator")), "static", "tabulator", _TABULATOR[name]))
        if name not in {path.name for path in _STATIC.iterdir()}:
            raise RefusalError(404, "Not Found")
        return _served(_STATIC / name)

    app.include_router(router)
    for routes in (workspaces, tables, plans):
        app.include_router(routes.router, prefix=_PAGES_OWN, include_in_schema=False)
    return app


def _served(path: Path) -> FileResponse:
    return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix])


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(
            Message(
                "port-unavailable",
                f"Port {port} is busy or not allowed ({error.strerror}). Choose another with ",
                Remedy("port"),
                ".",
            )
        ) from None


class Server(uvicorn.Server):
    """Uvicorn's server, which also stops the solves when it is told to exit."""

    def __init__(self, app: FastAPI) -> None:
        # No proxy stands in front, so no header may say who the client is.
        super().__init__(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=3, proxy_headers=False))
        self._working: list[Workspaces | Backend | None] = [app.state.workspaces, app.state.backend]

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        for one in filter(None, self._working):
            one.stop_all()
        super().handle_exit(sig, frame)
