"""Turns a chart into bytes. It loads matplotlib, so import it on first use."""

import io
import threading
import warnings
from typing import Any

import matplotlib.style

from windram.charts.canvas import TEXT_POINTS, Canvas
from windram.charts.chart import Chart
from windram.charts.colours import GRID, INK, MUTED
from windram.charts.labels import plain
from windram.schemas.charts import ChartOptions

_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    # Text stays text in an SVG, where the browser's fonts supply any script.
    "svg.fonttype": "none",
    "svg.hashsalt": "windram",
    "font.size": TEXT_POINTS,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.titlesize": TEXT_POINTS,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": GRID,
    **{f"axes.spines.{side}": False for side in ("top", "right", "left")},
    **{f"{axis}tick.major.size": 0 for axis in "xy"},
    **{f"{axis}tick.major.pad": 5 for axis in "xy"},
}
# matplotlib's settings are shared by all threads.
_ONE_AT_A_TIME = threading.Lock()
# A PNG shows a placeholder for such a character, which is all that can be done.
warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from font|Matplotlib currently does not support", UserWarning)


def render(chart: Chart, options: ChartOptions) -> bytes:
    picture = io.BytesIO()
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]):
        canvas = Canvas(options.width, options.height)
        chart.draw(canvas)
        canvas.frame(chart.title, chart.subtitle, chart.footnote)
        blank = {"Date": None, "Creator": None} if options.format == "svg" else {"Software": None}
        canvas.figure.savefig(picture, format=options.format, metadata={"Title": plain(chart.title), **blank})
    return picture.getvalue()
