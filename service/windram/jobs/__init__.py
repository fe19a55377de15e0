"""Durable jobs: submit, run, report progress, recover."""
