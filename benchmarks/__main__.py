"""`python -m benchmarks [--write] [TOPIC ...]` runs benchmarks; `--write` puts them in docs/benchmarks.md."""

import argparse
import importlib
import inspect
import os
import platform
import re
from pathlib import Path

from benchmarks.harness import Row
from windram.processes.environment import prepare_environment

REPORT = Path(__file__).parents[1] / "docs" / "benchmarks.md"
INTRODUCTION = """\
# Benchmarks

`make bench` measures all this and rewrites the page; `ONLY=` takes the name of a section's source, which has its whole
method. Peers run in the same process on the same seeded data, and their answers are checked against ours. "Before" is
release 0.1.0, in the same run. A target is met unless marked.
"""
TOPICS = [
    *("plan", "plan_lives", "schedule", "maintenance_jobs", "maintenance_kernel", "maintenance_bounds"),
    *("weibull_fit", "shape_coverage", "life_models", "life_coverage", "life_tests", "markov", "system_risk"),
    *("fleet_scale", "production", "first_answer", "page", "job_queue", "idle", "load", "soak"),
]


def machine() -> str:
    """Each section names its own, since one section can be measured again without the rest."""
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    return f"{os.cpu_count()} cores, {model[1] if model else platform.machine()}, Python {platform.python_version()}"


def section(topic: str) -> str:
    module = importlib.import_module(f"benchmarks.{topic}")
    title, method, *_ = (inspect.getdoc(module) or "").split("\n\n")
    table = "\n".join(["Work | Measured | Target", "---|---|---", *map(table_line, module.run())])
    return f"## [{title.rstrip('.')}](../benchmarks/{topic}.py)\n\n{method}\n({machine()})\n\n{table}\n"


def table_line(row: Row) -> str:
    verdict = ": **missed**" if row.met is not None and not row.met else ""
    return f"{row.work} | {row.measured}" + (f" | {row.target}{verdict}" if row.target else "")


def write(topic: str, text: str) -> None:
    kept = re.findall(r"(?ms)^(## [^\n]*benchmarks/(\w+)\.py.*?)(?=^## |\Z)", REPORT.read_text())
    sections = {name: one.strip() + "\n" for one, name in kept} | {topic: text}
    REPORT.write_text("\n".join([INTRODUCTION, *(sections[name] for name in TOPICS if name in sections)]))


def main() -> None:
    prepare_environment()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(TOPICS):
        parser.error(f"no benchmark {', '.join(unknown)}; there are {', '.join(TOPICS)}")
    for topic in arguments.topics or TOPICS:
        text = section(topic)
        print(text, flush=True)
        if arguments.write:
            write(topic, text)


main()
