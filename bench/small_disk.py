#!/usr/bin/env python3
"""A drive with a cache limit of 200 MiB takes 2 GiB and gives it back, with two friends. Needs 5 GiB of temporary space."""

import tempfile
from pathlib import Path

from nodes import MIB, Node, digest, noise, require, seconds

FILES, MEBIBYTES_EACH = 64, 32
LIMIT_MIB = 200


def home_mib(node: Node) -> float:
    total = 0
    for path in node.home.rglob("*"):
        try:
            total += path.stat().st_size
        except FileNotFoundError:
            pass  # A pack that has just been compacted.
    return total / MIB


def main(folder: Path) -> None:
    with Node(folder / "owner") as owner, Node(folder / "one") as one, Node(folder / "two") as two:
        owner.befriend(one)
        owner.befriend(two)
        owner.run("config", "cache-limit", f"{LIMIT_MIB}M")
        dav, sizes = owner.dav(), []

        def write() -> None:
            for number in range(FILES):
                dav.send("PUT", f"/{number}", b"".join(noise(MEBIBYTES_EACH, number)))
                sizes.append(home_mib(owner))
            owner.run("sync")

        def read() -> None:
            for number in range(FILES):
                require(digest(dav.get(f"/{number}")) == digest(noise(MEBIBYTES_EACH, number)), f"/{number} came back changed")

        print(f"Writing and sync took {seconds(write):.0f} s. The home had {max(sizes):.0f} MiB at most, and {home_mib(owner):.0f} MiB after.")
        print(f"Reading took {seconds(read):.0f} s, after which the home had {home_mib(owner):.0f} MiB.")
        status = owner.run("status")
        require(status["state"] == "safe" and status["stored"] <= LIMIT_MIB * MIB, f"it is not safe within its limit: {status}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
