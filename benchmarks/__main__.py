"""`python -m benchmarks [--write] [TOPIC ...]` runs benchmarks; `--write` puts them in docs/benchmarks.md."""

import argparse
import importlib
import inspect
import os
import pkgutil
import platform
import re
from pathlib import Path

from benchmarks.harness import Row
from windram.processes.environment import prepare_environment

REPORT = Path(__file__).parents[1] / "docs" / "benchmarks.md"
INTRODUCTION = """\
# Benchmarks

`make bench` measures everything on this page and rewrites it; `make bench ONLY=topic` does one section.
Peers run in the same process on the same data, and their answers are checked against ours.
Ratios carry over to other machines better than times do.
"""


def topics() -> list[str]:
    folder = Path(__file__).parent
    names = [module.name for module in pkgutil.iter_modules([str(folder)]) if not module.ispkg]
    return [name for name in names if re.search(r"^def run\(\)", (folder / f"{name}.py").read_text(), re.MULTILINE)]


def machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, Python {platform.python_version()}"


def section(topic: str) -> str:
    module = importlib.import_module(f"benchmarks.{topic}")
    title, _, method = (inspect.getdoc(module) or topic).partition("\n")
    table = ["| Work | Measured | Target | |", "|---|---|---|---|", *map(table_line, module.run())]
    command = f"`make bench ONLY={topic}`, on {machine()}."
    return f"## {title.rstrip('.')}\n\n{method.strip()}\n\n" + "\n".join(table) + f"\n\n{command}\n"


def table_line(row: Row) -> str:
    verdict = "" if row.met is None else "met" if row.met else "**missed**"
    return f"| {row.work} | {row.measured} | {row.target} | {verdict} |"


def write(topic: str, text: str) -> None:
    kept = re.split(r"^(?=## )", REPORT.read_text(), flags=re.MULTILINE)[1:] if REPORT.exists() else []
    sections = {re.findall(r"ONLY=(\w+)", one)[-1]: one.strip() + "\n" for one in kept} | {topic: text}
    REPORT.write_text("\n".join([INTRODUCTION, *(sections[name] for name in topics() if name in sections)]))


def main() -> None:
    prepare_environment()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(topics()))
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.topics) - set(topics()):
        parser.error(f"no benchmark {', '.join(unknown)}; there are {', '.join(topics())}")
    for topic in arguments.topics or topics():
        text = section(topic)
        print(text, flush=True)
        if arguments.write:
            write(topic, text)


main()
