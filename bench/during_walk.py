#!/usr/bin/env python3
"""How much of its speed the drive keeps while the maintainer walks.

Two nodes hold the same files, and one of them is due for its weekly walk. They take turns of 15 seconds, which is one
slice of a walk, and the other is suspended meanwhile. Last, one is measured while `check --deep` runs, which is unthrottled.
Takes four minutes, and needs 8 GiB of temporary space.
"""

import itertools
import json
import random
import signal
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nodes import MIB, Admin, Node, noise, require

TURN_SECONDS = 15
WARM_UP, TURNS = 2, 4
TARGET = 0.8
NUMBERS = itertools.count()


def fill(node: Node) -> None:
    with node:
        node.dav().send("PUT", "/old", noise(1024, 1))
        node.dav().send("PUT", "/read", noise(16, 2))


def speed(node: Node) -> float:
    """Rounds a second, of reading 16 MiB and writing one file of 1 MiB and 20 of 4 KiB."""
    dav, start, rounds = node.dav(), time.monotonic(), 0
    source = random.Random(next(NUMBERS))
    while time.monotonic() < start + TURN_SECONDS:
        require(sum(map(len, dav.get("/read"))) == 16 * MIB, "a file came back short")
        for size in MIB, *[4096] * 20:
            dav.send("PUT", f"/{next(NUMBERS)}", source.randbytes(size))
        rounds += 1
    return rounds / (time.monotonic() - start)


def turn(node: Node) -> float:
    node.process.send_signal(signal.SIGCONT)
    try:
        return speed(node)
    finally:
        node.process.send_signal(signal.SIGSTOP)


def during_check(node: Node) -> float:
    with ThreadPoolExecutor(1) as pool:
        measured = pool.submit(speed, node)
        while not measured.done():
            Admin(node).post("check", deep="true")
        return measured.result()


def main(folder: Path) -> None:
    resting, walking = Node(folder / "resting"), Node(folder / "walking")
    fill(resting)
    fill(walking)
    place = walking.home / "store" / "walk.json"
    place.write_text(json.dumps({"version": 1, "clones": {walking.owner: {"began": 0, "after": None}}}))
    with resting, walking:
        try:
            walking.process.send_signal(signal.SIGSTOP)
            runs = [(turn(resting), turn(walking), place.read_text()) for _ in range(WARM_UP + TURNS)][WARM_UP:]
            resting.process.send_signal(signal.SIGCONT)
            checking = during_check(resting)
        finally:
            for node in resting, walking:
                node.process.send_signal(signal.SIGCONT)
    require(len({run[2] for run in runs}) == TURNS, "the walk did not go on in every turn")
    at_rest, walked = (statistics.median(run[column] for run in runs) for column in (0, 1))
    print(f"At rest {at_rest:.1f} rounds a second, during the walk {walked:.1f}: {walked / at_rest:.2f}, against a target of {TARGET}.")
    print(f"During check --deep {checking:.1f}: {checking / at_rest:.2f}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
