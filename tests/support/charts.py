"""Reads charts back."""

from xml.etree import ElementTree

import numpy as np

from windram.charts.canvas import Canvas

SVG = "{http://www.w3.org/2000/svg}"


def texts(answer):
    """Every text of an SVG answer, which must be well formed and hold nothing that runs or loads."""
    assert (answer.status_code, answer.headers["content-type"]) == (200, "image/svg+xml"), answer.text
    root = ElementTree.fromstring(answer.content)
    assert not {element.tag for element in root.iter()} & {
        f"{SVG}{tag}" for tag in ("script", "a", "foreignObject", "image")
    }
    return [element.text for element in root.iter(f"{SVG}text")]


def panels(chart):
    canvas = Canvas(800, 450)
    chart.draw(canvas)
    return canvas.figure.axes


def read_off(axis, positions):
    """What a reader finds at these places on a logarithmic axis, going by its first and last labels."""
    ticks, labels = axis.get_ticklocs(), [float(label.get_text().replace(",", "")) for label in axis.get_ticklabels()]
    return labels[0] * (labels[-1] / labels[0]) ** ((np.asarray(positions) - ticks[0]) / (ticks[-1] - ticks[0]))
