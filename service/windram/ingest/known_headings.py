"""The fields of each kind of file."""

from windram.ingest.layout.known_headings import CHOICES as CHOICES
