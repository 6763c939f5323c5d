#!/usr/bin/env python3
"""A 5 GiB file goes in, out, to a friend and back, with a heap of 128 MiB on every node.

Times and memory are set against `rclone serve webdav` on an encrypted remote, in the same run.
Needs rclone and 25 GiB of temporary space.
"""

import os
import shutil
import tempfile
from pathlib import Path

from nodes import MIB, Dav, Node, digest, noise, require, resident_mib, seconds
from peers import rclone

MEBIBYTES = 5 * 1024
HEAP = "-Xmx128m"


def in_and_out(dav: Dav, source: Path, expected: str) -> tuple[float, float]:
    def put() -> None:
        with source.open("rb") as file:
            dav.send("PUT", "/large", iter(lambda: file.read(MIB), b""), **{"Content-Length": str(MEBIBYTES * MIB)})
        os.sync()

    os.sync()
    times = seconds(put), seconds(lambda: sum(map(len, dav.get("/large"))))
    require(digest(dav.get("/large")) == expected, "the file came back changed")
    return times


def main(folder: Path) -> None:
    source = folder / "source"
    with source.open("wb") as file:
        file.writelines(noise(MEBIBYTES, 1))
    expected = digest(noise(MEBIBYTES, 1))
    with rclone(folder / "rclone") as (url, pid):
        theirs = *in_and_out(Dav(url, "", ""), source, expected), resident_mib(pid, "VmHWM")
    shutil.rmtree(folder / "rclone")

    with Node(folder / "friend", HEAP) as friend:
        with Node(folder / "owner", HEAP) as owner:
            ours = *in_and_out(owner.dav(), source, expected), resident_mib(owner.process.pid, "VmHWM")
            owner.befriend(friend)
            owner.run("sync")
        shutil.rmtree(owner.home)
        recovered = Node(folder / "recovered", HEAP)
        recovered.run("recover", "--from", friend.ready["peers"], typed=owner.phrase)
        with recovered:
            require(digest(recovered.dav().get("/large")) == expected, "the file was recovered changed")

    print(f"{'':20}{'Angel':>8}{'rclone':>8}{'ratio':>8}")
    for name, angel, peer in zip(["PUT, s", "GET, s", "peak resident, MiB"], ours, theirs):
        print(f"{name:20}{angel:8.1f}{peer:8.1f}{angel / peer:8.2f}")
    print(f"The file reached a friend and was recovered unchanged, all under {HEAP}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
