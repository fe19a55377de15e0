"""Requests and results, one module per route family."""
