"""The fleet page: templates and static files."""
