#!/usr/bin/env python3
"""Whether adding a file to a folder of 100,000 costs more than adding one to a folder of 1,000.

Two nodes take turns. Each adds a file under a random name and then ends the epoch, so sealing and signing count too.
"""

import random
import statistics
import tempfile
from pathlib import Path

from nodes import Admin, Node, require, seconds

SIZES = 1000, 100_000
WARM_UP, TURNS = 100, 201
LIMIT = 2


def fill(node: Node, source: Path, files: int) -> None:
    source.mkdir()
    names = random.Random(1)
    for _ in range(files):
        (source / names.randbytes(8).hex()).write_bytes(b"old")
    with node:
        node.run("backup", "add", str(source), "--to", "/folder")
        node.run("backup", "run")
        node.run("backup", "remove", "/folder")


def main(folder: Path) -> None:
    nodes = {size: Node(folder / f"home{size}") for size in SIZES}
    for size, node in nodes.items():
        fill(node, folder / str(size), size)
    names = random.Random(2)
    runs: dict[int, list[tuple[float, float, int]]] = {size: [] for size in SIZES}
    with nodes[SIZES[0]], nodes[SIZES[1]]:
        clients = {size: (node.dav(), Admin(node)) for size, node in nodes.items()}
        for _ in range(WARM_UP + TURNS):
            for size, (dav, admin) in clients.items():
                before = admin.post("sync")["stored"]
                put = seconds(lambda: dav.send("PUT", f"/folder/{names.randbytes(8).hex()}", b"new"))
                sealing = seconds(lambda: admin.post("sync"))
                runs[size].append((1000 * put, 1000 * (put + sealing), admin.post("sync")["stored"] - before))
        for size, node in nodes.items():
            require(clients[size][1].post("sync")["files"] == size + WARM_UP + TURNS, "a file is missing")
    few, many = ([statistics.median(column) for column in zip(*runs[size][WARM_UP:])] for size in SIZES)
    print(f"| | {SIZES[0]:,} files | {SIZES[1]:,} files | ratio | target {LIMIT} |\n|---|---|---|---|---|")
    for name, small, large in zip(("the PUT, ms", "with the end of its epoch, ms", "bytes stored"), few, many):
        print(f"| {name} | {small:.5g} | {large:.5g} | {large / small:.2f} | {'met' if large <= LIMIT * small else 'missed'} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
