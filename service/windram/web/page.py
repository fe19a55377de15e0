"""Renders the page, which holds no data: its scripts fetch that."""

from functools import cache
from pathlib import Path

from windram import __version__
from windram.analyses.report import EXAMPLE_COSTS
from windram.errors import NotFoundError
from windram.ingest.layout.fields import FIELDS
from windram.ingest.production.layout import FIELDS as PRODUCTION_FIELDS
from windram.schemas.plan import DEMO_COSTS
from windram.web import wording
from windram.web.templating import template

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "frame-src 'self'; base-uri 'self'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

# Not from `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_FOLDER = Path(__file__).with_name("static")
_STATIC = {path.relative_to(_FOLDER).as_posix(): path for path in _FOLDER.rglob("*") if path.suffix in _MEDIA_TYPES}


@cache
def render_page(root_path: str = "") -> str:
    """`root_path` is where the service is mounted. Every address in the page is relative to it."""
    given = {
        "import_fields": {**FIELDS, "production": PRODUCTION_FIELDS},
        "example_costs": DEMO_COSTS,
        "example_warning": EXAMPLE_COSTS.model_dump(),
        "work_actions": wording.WORK_ACTIONS,
        "categories": list(wording.CATEGORIES.items()),
        "terms": wording.TERMS,
        "rewordings": wording.REWORDINGS,
        "route_advice": wording.ROUTE_ADVICE.pattern,
    }
    return template("page.html").render(version=__version__, root_path=root_path, files=sorted(_STATIC), given=given)


def static_file(name: str) -> tuple[bytes, str]:
    """The file's content and media type."""
    if (path := _STATIC.get(name)) is None:
        raise NotFoundError("not_found", "The page has no such file.")
    return path.read_bytes(), _MEDIA_TYPES[path.suffix]
