"""Reads files of production. They are long and numeric, so they pass as a stream and only their numbers are kept."""
