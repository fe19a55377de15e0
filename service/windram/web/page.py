"""Renders the page, which holds no data: its scripts fetch that."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from windram import __version__
from windram.errors import NotFoundError
from windram.ingest.known_headings import CHOICES
from windram.schemas.plan import DEMO_COSTS

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

# Not from `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_STATIC = {path.name: path for path in Path(__file__).with_name("static").iterdir() if path.suffix in _MEDIA_TYPES}


@cache
def render_page() -> str:
    templates = Environment(loader=PackageLoader("windram.web"), autoescape=True, undefined=StrictUndefined)
    import_fields = {kind: list(fields) for kind, fields in CHOICES.items()}
    return templates.get_template("page.html").render(
        version=__version__, import_fields=import_fields, example_costs=DEMO_COSTS
    )


def static_file(name: str) -> tuple[bytes, str]:
    """The file's content and media type."""
    if (path := _STATIC.get(name)) is None:
        raise NotFoundError("not_found", "The page has no such file.")
    return path.read_bytes(), _MEDIA_TYPES[path.suffix]
