"""Tests compute as the service does: with one BLAS thread, which parallel test processes need most of all."""

from windram.processes.environment import prepare_environment

prepare_environment()
