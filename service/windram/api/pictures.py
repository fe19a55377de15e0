"""A chart as an HTTP response."""

from typing import Any

from fastapi import Response

from windram.charts.chart import Chart
from windram.schemas.charts import ChartOptions

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
_HEADERS = {
    # An SVG opened by itself is a page of our origin, which must neither run nor load anything.
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
    "Cache-Control": "private, no-cache",
}
_BINARY = {"schema": {"type": "string", "format": "binary"}}

PICTURE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"description": "The chart.", "content": dict.fromkeys(_MEDIA_TYPES.values(), _BINARY)}},
}


def picture_response(chart: Chart, options: ChartOptions) -> Response:
    # matplotlib takes a second to load, which a process that draws nothing should not pay.
    from windram.charts.rendering import render

    return Response(render(chart, options), headers=_HEADERS, media_type=_MEDIA_TYPES[options.format])
