#!/usr/bin/env python3
"""Whether small files reach a distant friend about as fast as one large file of the same total size.

    bench/distant.py [ROUNDS [MEGABITS]]

The owner dials its friend through a relay with a round trip of 100 ms, on a line of 50 Mbit/s unless given. The relay
is shut while the files are backed up and sealed, so only their journey is timed. A first round is not counted.
"""

import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from nodes import MIB, Node, require, seconds
from relay import Relay

TOTAL = 64 * MIB
FILE_SIZES = TOTAL, 64 << 10, 16 << 10, 4 << 10
FILES_PER_FOLDER = 250
SEALING_SECONDS = 5
TARGET = 0.7


def journey(owner: Node, relay: Relay, folder: Path, file_size: int) -> tuple[float, int, float]:
    """The seconds, the round trips and the mebibytes on the line."""
    source = random.Random(folder.name)
    for number in range(TOTAL // file_size):
        path = folder / str(number // FILES_PER_FOLDER) / str(number)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(source.randbytes(file_size))
    relay.open.clear()
    owner.run("backup", "add", str(folder), "--to", f"/{folder.name}")
    owner.run("backup", "run")
    owner.run("backup", "remove", f"/{folder.name}")
    time.sleep(SEALING_SECONDS)
    sent, trips = relay.bytes, relay.round_trips
    taken = seconds(lambda: (relay.open.set(), owner.run("sync")))
    require(relay.bytes - sent > TOTAL, "the files went past the relay")
    return taken, relay.round_trips - trips, (relay.bytes - sent) / MIB


def main(folder: Path, rounds: int = 3, megabits: int = 50) -> None:
    runs: dict[int, list[tuple[float, int, float]]] = {size: [] for size in FILE_SIZES}
    with Node(folder / "owner") as owner, Node(folder / "friend") as friend:
        relay = Relay(friend.ready["peers"], 0.1, megabits * 1e6 / 8)
        owner.befriend(friend, "--address", relay.address)
        journey(owner, relay, folder / "first", FILE_SIZES[-1])
        for number in range(rounds):
            for size in FILE_SIZES:
                runs[size].append(journey(owner, relay, folder / f"{number}-{size}", size))
        owner.run("check", "--deep")
    medians = {size: [statistics.median(column) for column in zip(*journeys)] for size, journeys in runs.items()}
    print(f"| files | s | round trips | MiB on the line | speed against one file | target {TARGET} |\n|---|---|---|---|---|---|")
    for size, (taken, trips, sent) in medians.items():
        share = medians[TOTAL][0] / taken
        print(f"| {TOTAL // size:,} of {size >> 10:,} KiB | {taken:.1f} | {trips:.0f} | {sent:.1f} | {share:.2f} | {'met' if share >= TARGET else 'missed'} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), *map(int, sys.argv[1:]))
