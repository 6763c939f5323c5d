#!/usr/bin/env python3
"""Many small files through backup, sync, check and recovery, with a heap of 256 MiB on every node.

    bench/scale.py [FEW [MANY]]    100,000 and 1,000,000 files unless given

Time per file is compared between the two sizes. The start, the index and the idle node are measured at each.
A million files take 10 GiB of temporary space.
"""

import os
import random
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from figures import flushed
from nodes import Node, require, resident_mib, seconds

HEAP = "-Xmx256m"
FILES_PER_FOLDER = 1000
SETTLE_SECONDS, IDLE_SECONDS = 45, 60
SAMPLE = 200


def content(number: int) -> bytes:
    return random.Random(number).randbytes(100)


def name(number: int) -> str:
    return f"{number // FILES_PER_FOLDER}/{number}"


def make_tree(tree: Path, files: int) -> None:
    for number in range(files):
        if number % FILES_PER_FOLDER == 0:
            (tree / name(number)).parent.mkdir(parents=True)
        (tree / name(number)).write_bytes(content(number))


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def idle(node: Node) -> dict[str, float]:
    time.sleep(SETTLE_SECONDS)
    since, before = time.time(), processor_seconds(node.process.pid)
    time.sleep(IDLE_SECONDS)
    return {
        "idle: share of a core, %": 100 * (processor_seconds(node.process.pid) - before) / IDLE_SECONDS,
        "idle: resident, MiB": resident_mib(node.process.pid, "VmRSS"),
        "idle: files written": sum(path.stat().st_mtime > since for path in node.home.rglob("*")),
        "status, s": statistics.median(seconds(lambda: node.run("status")) for _ in range(5)),
    }


def measure(folder: Path, files: int) -> dict[str, float]:
    tree = folder / "tree"
    make_tree(tree, files)
    figures: dict[str, float] = {}

    def per_file(step: str, time_taken: float) -> None:
        figures[f"{step}, µs a file"] = 1e6 * time_taken / files
        print(f"{files:,} files: {step} took {time_taken:.1f} s", file=sys.stderr)

    with Node(folder / "friend", HEAP) as friend:
        owner = Node(folder / "owner", HEAP)
        with owner:
            per_file("backup", flushed(lambda: (owner.run("backup", "add", str(tree), "--to", "/tree"), owner.run("backup", "run"))))
            owner.process.kill()
        figures["ready after kill -9, s"] = seconds(owner.start)
        try:
            per_file("sync", flushed(lambda: (owner.befriend(friend), owner.run("sync"))))
            per_file("check --deep", seconds(lambda: owner.run("check", "--deep")))
            figures |= idle(owner)
        finally:
            owner.stop()
        figures["index, bytes a file"] = sum(path.stat().st_size for path in owner.home.rglob("*.mv.db")) / files
        figures["ready, s"] = seconds(owner.start)
        owner.stop()
        shutil.rmtree(owner.home)

        recovered = Node(folder / "recovered", HEAP)
        outline = flushed(lambda: recovered.run("recover", "--from", friend.ready["peers"], typed=owner.phrase))
        with recovered:
            per_file("recover", outline + flushed(lambda: recovered.run("sync")))
            status = recovered.run("status")
            require((status["files"], status["toFetch"]) == (files, 0), "not everything was recovered")
            dav = recovered.dav()
            for number in random.Random(1).sample(range(files), SAMPLE):
                require(b"".join(dav.get(f"/tree/{name(number)}")) == content(number), f"{name(number)} came back changed")
    return figures


def main(few: int = 100_000, many: int = 1_000_000) -> None:
    results = []
    for files in few, many:
        with tempfile.TemporaryDirectory() as temporary:
            results.append(measure(Path(temporary), files))
            print(results[-1], file=sys.stderr)
    print(f"| | {few:,} files | {many:,} files | ratio |\n|---|---|---|---|")
    for row, small in results[0].items():
        large = results[1][row]
        print(f"| {row} | {small:.4g} | {large:.4g} | {f'{large / small:.2f}' if 'µs' in row else ''} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
