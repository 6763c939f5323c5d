#!/usr/bin/env python3
"""The drive against `rclone serve webdav` on an encrypted remote and Apache's mod_dav, with curl as the client.

    bench/drive.py [ROUNDS]

Each server is started once and takes its turn in every round. The round before those is reported apart: it is the
first transfer after a start. Needs 15 GiB of temporary space.
"""

import hashlib
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from figures import Figures, flushed
from nodes import MIB, Node, digest, noise, require, seconds
from peers import apache, program, rclone

SMALL_FILES = 5000
SMALL_BYTES = 4096
LISTINGS = 5
PUT, GET, SMALL, LIST = "PUT 1 GiB, s", "GET it, s", "5,000 PUTs of 4 KiB, s", "list them, s"
TARGETS = {PUT: {"rclone": 0.75, "Apache": 1.1}, GET: {"rclone": 0.7}, SMALL: {"rclone": 1.0}, LIST: {"Apache": 1.0}}


class Data:
    """New noise for each round, so that no server gains from having seen it."""

    def __init__(self, folder: Path, seed: int) -> None:
        self.name = f"round{seed}"
        self.large = folder / "large"
        with self.large.open("wb") as file:
            file.writelines(noise(1024, seed))
        self.digest = digest(noise(1024, seed))
        self.small = folder / "small"
        self.small.mkdir(exist_ok=True)
        source = random.Random(-seed - 1)
        self.contents = [source.randbytes(SMALL_BYTES) for _ in range(SMALL_FILES)]
        for number, content in enumerate(self.contents):
            (self.small / str(number)).write_bytes(content)


class Client:
    def __init__(self, url: str, *options: str) -> None:
        self.url = url
        self.command = [program("curl", "curl"), "--noproxy", "*", "--fail", "--fail-early", "--no-progress-meter", "-H", "Expect:", *options]

    def run(self, *arguments: str) -> bytes:
        return subprocess.check_output([*self.command, *arguments])

    def round(self, data: Data) -> dict[str, float]:
        large, folder = f"{self.url}{data.name}.bin", f"{self.url}{data.name}/"
        each = f"[0-{SMALL_FILES - 1}]"
        listing = ["-X", "PROPFIND", "-H", "Depth: 1", folder]
        self.run("-X", "MKCOL", folder)
        times = {
            PUT: flushed(lambda: self.run("-T", str(data.large), large)),
            GET: seconds(lambda: self.run("-o", os.devnull, large)),
            SMALL: flushed(lambda: self.run("--parallel", "--parallel-immediate", "--parallel-max", "4", "-T", f"{data.small}/{each}", folder)),
            LIST: sum(seconds(lambda: self.run("-o", os.devnull, *listing)) for _ in range(LISTINGS)) / LISTINGS,
        }
        with subprocess.Popen([*self.command, large], stdout=subprocess.PIPE) as reading:
            require(hashlib.file_digest(reading.stdout, "sha256").hexdigest() == data.digest, f"{large} came back changed")
        require(self.run(folder + each) == b"".join(data.contents), f"the files in {folder} came back changed")
        require(len(re.findall(rb"</\w+:response>", self.run(*listing))) == SMALL_FILES + 1, f"{folder} is not listed whole")
        return times


def limits(data: Data) -> str:
    copy = data.large.with_name("copy")
    disk = flushed(lambda: subprocess.run(["dd", f"if={data.large}", f"of={copy}", "bs=1M", "status=none"], check=True))

    def speed(algorithm: str) -> float:
        report = subprocess.run(["openssl", "speed", "-seconds", "1", "-bytes", str(MIB), "-evp", algorithm], capture_output=True, text=True)
        return float(report.stdout.split()[-1].removesuffix("k")) * 1000

    cipher, hashing = (1024 * MIB / speed(name) for name in ("aes-256-gcm", "sha256"))
    return f"For 1 GiB the disk takes {disk:.2f} s; on one core AES-256-GCM takes {cipher:.2f} s and SHA-256 {hashing:.2f} s."


def main(folder: Path, rounds: int) -> None:
    figures = Figures()
    with Node(folder / "angel") as node, rclone(folder / "rclone") as (crypt, _), apache(folder / "apache") as (plain, _):
        drive = node.run("drive")
        clients = {
            "Angel": Client(drive["url"], "-u", f"{drive['user']}:{drive['password']}"),
            "rclone": Client(crypt),
            "Apache": Client(plain),
        }
        for number in range(rounds + 1):
            data = Data(folder, number)
            for who, client in clients.items():
                for work, time in client.round(data).items():
                    figures.add(work if number else f"after a start: {work}", who, time)
    figures.show(TARGETS)
    print(limits(data))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), int(sys.argv[1]) if len(sys.argv) > 1 else 3)
