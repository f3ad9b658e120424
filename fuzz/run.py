"""Fuzzes the parsers, and prints a table of the runs. `make fuzz` builds the fuzzer first.

Each parser has a folder under build-fuzz/runs, with its log, the corpus that it has grown, and any input that failed.
"""

import argparse
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
# The program reads its input on a thread with a large stack.
STACK_BYTES = 256 << 20

# The extensions of a parser's files, and the folders of src/formats that hold its keywords.
PARSERS = {
    "prism": ((".prism",), ("prism",)),
    "properties": ((".props",), ("prism",)),
    "constants": ((), ("prism",)),
    "soj": ((".soj",), ("soj", "prism")),
    "jani": ((".jani",), ("jani",)),
    "pepa": ((".pepa",), ("pepa",)),
    "pnml": ((".pnml",), ("pnml", "net")),
    "pipe": ((".xml",), ("pipe", "net")),
    "pnpro": ((".PNPRO",), ("greatspn", "net")),
    "net": ((".net", ".def"), ("greatspn", "net")),
    "tra": ((".tra", ".lab", ".sta", ".srew"), ("listed",)),
    "drn": ((".drn",), ("listed",)),
    "mtx": ((".mtx",), ("listed",)),
    "checkpoint": ((".checkpoint",), ()),
}


def seeds(extensions: tuple[str, ...]) -> list[bytes]:
    if not extensions:
        models = b"".join(path.read_bytes() for path in sorted(EXAMPLES.rglob("*.prism")))
        return [*re.findall(rb"const .*= (.*);", models), b"N=5,T=0:0.5:10,rate=0.01,0.1", b"1.5 GB", b"15m", b"xy"]
    return [
        b"\f".join(path.with_suffix(extension).read_bytes() for extension in extensions)
        for folder in (EXAMPLES, ROOT / "tests/scale")
        for path in sorted(folder.rglob(f"*{extensions[0]}"))
    ]


def dictionary(folders: tuple[str, ...]) -> str:
    """The short string literals of the parser's source, in libFuzzer's notation."""
    code = b"".join(path.read_bytes() for folder in folders for path in (ROOT / "src/formats" / folder).glob("*.cpp"))
    words = {word for word in re.findall(rb'"((?:[^"\\\n]|\\.)*)"', code) if re.fullmatch(rb"[^ \\]{1,20}", word)}
    return "".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in sorted(words))


def prepare(name: str, folder: Path) -> None:
    extensions, sources = PARSERS[name]
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(extensions)):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed)
    (folder / "dictionary").write_text(dictionary(sources))
    # For imports, and as the model that properties speak of.
    for example in (*EXAMPLES.glob("*.*"), *EXAMPLES.glob("formats/queue.*")):
        shutil.copy(example, folder)


def cpu_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run_for(seconds: int, child: subprocess.Popen[bytes]) -> float:
    """Stops the fuzzer once it has had this much CPU time; libFuzzer's own limit would count waiting too."""
    used = 0.0
    while child.poll() is None and (used := cpu_seconds(child.pid)) < seconds:
        time.sleep(1)
    child.send_signal(signal.SIGUSR1)
    child.wait()
    return used


def fuzz(name: str, build: Path, seconds: int) -> bool:
    folder = build / "runs" / name
    prepare(name, folder)
    flags = ["-timeout=120", "-print_final_stats=1", *(["-dict=dictionary"] if PARSERS[name][1] else [])]
    with (folder / "log").open("w") as log:
        environment = {**os.environ, "SOJOURN_FUZZ_PARSER": name}
        child = subprocess.Popen([build / "sojourn_fuzzer", *flags, "corpus"], cwd=folder, env=environment, stderr=log)
        cpu = run_for(seconds, child)
    printed = (folder / "log").read_text(errors="replace")
    executions = re.findall(r"number_of_executed_units: (\d+)", printed) or ["0"]
    edges = re.findall(r"cov: (\d+)", printed) or ["0"]
    verdict = "none" if child.returncode == 0 else f"see {folder / 'log'}"
    print(f"| {name} | {int(executions[-1]):,} | {cpu:.0f} | {int(edges[-1]):,} | {verdict} |", flush=True)
    return child.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parsers", nargs="*", default=list(PARSERS), help=f"default: {' '.join(PARSERS)}")
    parser.add_argument("--seconds", type=int, default=600, help="of CPU time for each parser")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--build", type=Path, default=ROOT / "build-fuzz")
    options = parser.parse_args()
    if unknown := set(options.parsers) - set(PARSERS):
        parser.error(f"there is no parser '{min(unknown)}'")

    most = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (STACK_BYTES if most == resource.RLIM_INFINITY else most, most))
    print("| parser | inputs tried | CPU seconds | edges covered | findings |\n" + "| --- " * 5 + "|", flush=True)
    with ThreadPoolExecutor(options.jobs) as pool:
        passed = list(pool.map(lambda name: fuzz(name, options.build.resolve(), options.seconds), options.parsers))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
