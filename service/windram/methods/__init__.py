"""The reliability methods. Pure: no HTTP, SQL or files."""
