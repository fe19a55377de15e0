"""Markov chains beside quantecon.

A full matrix of rates spread over six powers of ten; for the transients, six such rates out of each state.

The times are the best of turns taken in one process, and every probability must agree within 1e-12 of its size. The
whole analysis adds the search for closed classes and every figure of `/markov/steady-state`. The transient rows are
single runs, with half of the states down.
"""

import time
from functools import partial

import numpy as np
from quantecon import gth_solve

from benchmarks.harness import Row, best_seconds, duration
from windram.methods.markov.chain import Chain, MarkovState
from windram.methods.markov.gth import stationary
from windram.methods.markov.steady_state import steady_state
from windram.methods.markov.transient import transient

SIZES = (500, 2000)
TARGET_RATIO = 3


def full_chain(size: int) -> Chain:
    rates = 10 ** np.random.default_rng(size).uniform(-6, 0, (size, size))
    np.fill_diagonal(rates, 0)
    return Chain([MarkovState(name=str(at), condition="down" if at % 2 else "up") for at in range(size)], rates)


def sparse_chain(size: int) -> Chain:
    chain = full_chain(size)
    links = sum(np.roll(np.eye(size), shift, axis=1) for shift in (-40, -2, -1, 1, 2, 40))
    return Chain(chain.states, chain.rates * links)


def run() -> list[Row]:
    rows = []
    for size in SIZES:
        chain = full_chain(size)
        calls = [partial(stationary, chain.rates), partial(gth_solve, chain.rates), partial(steady_state, chain)]
        np.testing.assert_allclose(calls[0](), calls[1](), rtol=1e-12)
        ours, peer, whole = best_seconds(*calls)
        measured = f"{duration(ours)}; quantecon {duration(peer)}: {peer / ours:.1f} times"
        rows.append(Row(f"GTH, {size:,} states", measured, f"{TARGET_RATIO} times", peer / ours >= TARGET_RATIO))
        rows.append(Row(f"whole analysis, {size:,} states", duration(whole)))
    for size, last_time in ((500, 1e9), (2000, 1e3), (2000, 1e9)):
        chain, started = sparse_chain(size), time.perf_counter()
        transient(chain, np.geomspace(1, last_time, 10).tolist())
        seconds = time.perf_counter() - started
        rows.append(Row(f"transient, {size:,} states, 10 times up to {last_time:,.0f}", duration(seconds)))
    return rows
