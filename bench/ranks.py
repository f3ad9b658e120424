#!/usr/bin/env python3
"""Solves Kanban in one process and under mpirun, on this machine alone, and prints time, memory and traffic.

It needs GNU time: the Debian package `time`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAUNCHER = ["mpirun", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
LAUNCHER += ["--mca", "oob_tcp_if_include", "lo"]
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@dataclass
class Measurement:
    seconds: float
    peak_kilobytes: int  # of the largest rank
    result: dict[str, float]


def measure(program: Path, ranks: int, arguments: list[str]) -> Measurement:
    with tempfile.NamedTemporaryFile("r") as peaks:
        command = ["/usr/bin/time", "-a", "-o", peaks.name, "-f", "%M", str(program), *arguments]
        if ranks > 1:
            command = [*LAUNCHER, "-n", str(ranks), *command]
        start = time.perf_counter()
        output = subprocess.run(command, env=os.environ | AS_ROOT, stdout=subprocess.PIPE, check=True).stdout
        return Measurement(time.perf_counter() - start, max(map(int, peaks)), json.loads(output))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-t", type=int, default=6, help="the number of cards")
    parser.add_argument("--ranks", type=int, nargs="+", default=[2, 4])
    parser.add_argument("--repeat", type=int, default=3, help="the quickest run counts")
    parser.add_argument("--property", default='R{"throughput"}=? [ S ]')
    parser.add_argument("--program", type=Path, default=ROOT / "build/sojourn")
    options = parser.parse_args()
    arguments = ["check", str(ROOT / "examples/kanban.prism"), "-c", f"t={options.t}", "-p", options.property]
    arguments += ["--json", "--threads", "1", "--distribute-from", "1"]

    # Each round runs them all, so that a slow spell of the machine does not fall on one alone.
    counts = [1, *options.ranks]
    rounds = [{ranks: measure(options.program, ranks, arguments) for ranks in counts} for _ in range(options.repeat)]
    quickest = {ranks: min((runs[ranks] for runs in rounds), key=lambda run: run.seconds) for ranks in counts}

    print("| ranks | seconds | speed-up | in each round | peak of a rank | of one process | iterations ", end="")
    print("| sent in a sweep | in all |\n" + "| ---: " * 9 + "|")
    alone = quickest[1]
    for ranks, best in quickest.items():
        ratios = ", ".join(f"{runs[1].seconds / runs[ranks].seconds:.2f}" for runs in rounds)
        if abs(best.result["value"] / alone.result["value"] - 1) > 2e-6:
            sys.exit(f"{ranks} ranks give {best.result['value']}, but one gives {alone.result['value']}")
        sweep, total = (
            best.result.get(key, 0) / int(best.result["states"]) for key in ("bytes_per_sweep", "bytes_exchanged")
        )
        print(
            f"| {ranks} | {best.seconds:.2f} | {alone.seconds / best.seconds:.2f} | {ratios} "
            f"| {best.peak_kilobytes / 1024:.0f} MB | {best.peak_kilobytes / alone.peak_kilobytes:.0%} "
            f"| {best.result['iterations']} | {sweep:.1f} B/state | {total:.0f} B/state |",
            flush=True,
        )


if __name__ == "__main__":
    main()
