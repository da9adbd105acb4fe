"""Serve this machine's own page only.

Binding to loopback is not enough: any web page that the user visits can send requests there, and can point a host name
of its own at 127.0.0.1 to read the replies.
"""

import base64
import hashlib
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_NAMES = ("127.0.0.1", "localhost")


class OwnPageOnly:
    def __init__(self, app: ASGIApp, port: int, page: str) -> None:
        """No script runs but the app's files and those written out in `page`, and none reaches another address."""
        self.app = app
        digests = (hashlib.sha256(one.encode()).digest() for one in re.findall("<script>(.*?)</script>", page, re.S))
        scripts = " ".join(["'self'", *(f"'sha256-{base64.b64encode(one).decode()}'" for one in digests)])
        self.hosts = {f"{name}:{port}" for name in _NAMES} | (set(_NAMES) if port == 80 else set())
        sockets = " ".join(f"ws://{host}" for host in sorted(self.hosts))
        self.headers = {
            "Content-Security-Policy": (
                f"default-src 'none'; script-src {scripts}; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
                f"connect-src 'self' {sockets}; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
            ),
            "Cross-Origin-Resource-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "no-cache",
        }

    def allows(self, scope: Scope) -> bool:
        """A link from elsewhere may open the page, but nothing from elsewhere may fetch from it or talk to it."""
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if host not in self.hosts or len(headers.getlist("host")) != 1:
            return False
        if origin is not None or scope["type"] == "websocket":
            return origin == f"http://{host}"
        from_elsewhere = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        return not from_elsewhere or (scope["path"] == "/" and headers.get("sec-fetch-dest") == "document")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self.headers)
            await send(message)

        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
        elif not self.allows(scope):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                text = "The workbench answers only its own page, at the address that `riversim serve` printed."
                await PlainTextResponse(text, 403)(scope, receive, send)
        elif scope.get("method", "GET") != "GET":  # uploads come through the websocket, which has a size limit
            await PlainTextResponse("Only GET is used.", 405)(scope, receive, send)
        else:
            await self.app(scope, receive, with_headers)
