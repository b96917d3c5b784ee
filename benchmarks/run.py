"""Benchmarks. Each compares times taken in this run, and reports none whose totals disagree with a peer's.

Every file bench_*.py beside this one has PARTS, which maps names to functions of the Options. The parts that it lists
in ON_REQUEST run only when they are named.
"""

import argparse
import importlib
import io
import sys
import time
from collections.abc import Callable
from pathlib import Path

from comparing import Options

Part = Callable[[Options], None]


def find_parts() -> tuple[dict[str, Part], set[str]]:
    # The database servers are those of the tests.
    sys.path.append(str(Path(__file__).resolve().parent.parent / "python_checks" / "support"))
    parts: dict[str, Part] = {}
    on_request: set[str] = set()
    for file in sorted(Path(__file__).parent.glob("bench_*.py")):
        module = importlib.import_module(file.stem)
        if taken := parts.keys() & module.PARTS.keys():
            sys.exit(f"{file.name} repeats the name {', '.join(taken)}.")
        parts |= module.PARTS
        on_request.update(getattr(module, "ON_REQUEST", ()))
    return parts, on_request


def main() -> None:
    parts, on_request = find_parts()
    listing = [
        f"  {name:16}{part.__doc__ or ''}{' On request.' * (name in on_request)}" for name, part in parts.items()
    ]
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="\n".join(["parts:", *listing]), formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="the parts to run")
    parser.add_argument("--scale", type=float, default=Options.scale, help="multiplies the sizes; 0.001 is a trial")
    parser.add_argument("--rounds", type=int, default=Options.rounds, help="runs behind each median")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(parts):
        parser.error(f"there is no part called {', '.join(unknown)}. There are: {', '.join(parts)}")
    if arguments.scale <= 0 or arguments.rounds < 1:
        parser.error("--scale and --rounds must be above 0")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    for name in arguments.names or [name for name in parts if name not in on_request]:
        print(f"# {name}")
        started = time.perf_counter()
        parts[name](Options(arguments.scale, arguments.rounds))
        print(f"# {name} took {time.perf_counter() - started:.0f} s\n")


if __name__ == "__main__":
    main()
