"""Opens one file as grids of cells, whatever its format."""

from windram.ingest.formats.archives import SentFile
from windram.ingest.formats.decoding import open_text
from windram.ingest.formats.delimited import text_grids
from windram.ingest.formats.grid import Grid
from windram.ingest.formats.html_tables import html_grid, is_html
from windram.ingest.formats.workbook import is_workbook, sheet_grids
from windram.model import Caveat
from windram.schemas.import_options import ReadOptions


def open_grids(file: SentFile, options: ReadOptions) -> tuple[list[Grid], list[Caveat]]:
    """A grid for each sheet of a workbook, or for each delimiter that a text may have. Text is read as a stream."""
    if is_workbook(file.start(8)):
        return sheet_grids(file.read(), options.sheet)
    text = open_text(file, options.encoding)
    grids = [html_grid(text)] if is_html(text) else text_grids(text, options.delimiter)
    return grids, [text.warning] if text.warning else []
