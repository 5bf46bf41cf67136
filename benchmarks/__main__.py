"""`python -m benchmarks [NAME ...]` prints a Markdown table, and exits 1 if a figure misses its target."""

import argparse
import importlib
import platform
import sys
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.services import MissingError
from stresscube.engine.threads import thread_count


def row(figure: Figure) -> str:
    target = ""
    if figure.at_least is not None:
        target = f"at least {figure.at_least:g}"
    if figure.at_most is not None:
        target = f"at most {figure.at_most:g}"
    value = f"{float(f'{figure.value:.2g}'):,g}{figure.unit}" + ("" if figure.holds else " (missed)")
    return f"| {figure.what} | {value} | {target} | {figure.detail} |"


def main() -> int:
    files = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    known = [file.stem for file in files if "\ndef measure(" in file.read_text(encoding="utf-8")]
    parser = argparse.ArgumentParser(prog="make bench ARGS=")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}; all by default")
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no benchmark is named {', '.join(unknown)}")
    print(f"{platform.machine()}, {thread_count()} cores, Python {platform.python_version()}\n")
    print("| What | Figure | Target | Measured |\n|---|---|---|---|", flush=True)
    held = True
    for name in names:
        try:
            for figure in importlib.import_module(f"benchmarks.{name}").measure():
                print(row(figure), flush=True)
                held &= figure.holds
        except MissingError as error:
            print(f"| The benchmark `{name}` | not measured | | {error} |", flush=True)
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main())
