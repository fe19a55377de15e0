"""The fleet page and its files. Its scripts call the same routes as any other client."""

from fastapi import Request, Response
from fastapi.responses import HTMLResponse

from windram.api.routing import family_router
from windram.web.page import CONTENT_SECURITY_POLICY, render_page, static_file

router = family_router("Page")

# So that no browser runs the scripts of one release against the page of another.
_UNCACHED = {"Cache-Control": "no-cache"}


@router.get("/", include_in_schema=False)
def get_page(http: Request) -> HTMLResponse:
    page = render_page(http.scope.get("root_path", ""))
    return HTMLResponse(page, headers=_UNCACHED | {"Content-Security-Policy": CONTENT_SECURITY_POLICY})


@router.get("/static/{name:path}", include_in_schema=False)
def get_static_file(name: str) -> Response:
    content, media_type = static_file(name)
    return Response(content, media_type=media_type, headers=_UNCACHED)
