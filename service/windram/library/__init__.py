"""What `import windram` offers: the routes' own analyses, run in the caller's process with no server."""
