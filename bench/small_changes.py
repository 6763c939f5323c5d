#!/usr/bin/env python3
"""What a small change to a large tree costs: bytes stored, bytes sent and round trips.

The traffic is counted outside Angel, by a relay on loopback through which the owner dials its friend.
Needs 6 GiB of temporary space.
"""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from nodes import MIB, Node, digest, noise, require
from relay import Relay


def with_insertions(*at_mebibytes: int) -> Iterator[bytes]:
    for index, chunk in enumerate(noise(1024, 1)):
        yield b"!" + chunk if index in at_mebibytes else chunk


def main(owner: Node, friend: Node) -> None:
    relay = Relay(friend.ready["peers"])
    owner.befriend(friend, "--address", relay.address)
    dav = owner.dav()

    def stored_there() -> int:
        return int(owner.run("sync")["friends"][0]["storedThere"])

    def measure(name: str, change: Callable[[], None], limit: int) -> None:
        stored = stored_there()
        sent, trips = relay.bytes, relay.round_trips
        change()
        stored, sent, trips = stored_there() - stored, relay.bytes - sent, relay.round_trips - trips
        print(f"{name:58}{stored / 1024:12.1f}{sent / 1024:10.1f}{trips:13}")
        require(max(stored, sent) < limit, f"over {limit} bytes")

    def save_through_temporary_file() -> None:
        dav.send("PUT", "/large.tmp", with_insertions(300, 512))
        dav.send("MOVE", "/large.tmp", Destination="/large")

    print(f"{'':58}{'stored, KiB':>12}{'sent, KiB':>10}{'round trips':>13}")
    measure("nothing new, in an empty tree", lambda: None, MIB)
    dav.send("MKCOL", "/many")
    for number in range(10_000):
        dav.send("PUT", f"/many/{number}", str(number).encode())
    measure("nothing new, among 10,000 files", lambda: None, MIB)
    measure("renaming the folder of 10,000 files", lambda: dav.send("MOVE", "/many", Destination="/renamed"), MIB)
    dav.send("PUT", "/large", with_insertions())
    measure("one byte inserted into 1 GiB", lambda: dav.send("PUT", "/large", with_insertions(512)), 8 * MIB)
    measure("another, saved through a temporary file", save_through_temporary_file, 8 * MIB)
    require(digest(dav.get("/large")) == digest(with_insertions(300, 512)), "the file came back changed")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Node(Path(folder, "a")) as a, Node(Path(folder, "b")) as b:
        main(a, b)
