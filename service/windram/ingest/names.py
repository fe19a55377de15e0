"""Moved to `values.names`."""

from windram.ingest.values.names import spelt_as_known as spelt_as_known
