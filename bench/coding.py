#!/usr/bin/env python3
"""Reed-Solomon coding on one core, against zfec, which Tahoe-LAFS uses. Needs Debian's python3-zfec."""

import statistics
import subprocess
from pathlib import Path

from nodes import LAUNCHER

ROUNDS = 3
TARGET = 300
ZFEC = """
import os, time, zfec
stripes = [os.urandom((1 << 20) // 3 + 1) for _ in range(3)]
def speed(work):
    start = time.monotonic()
    for _ in range(400):
        work()
    return 400 * (1 << 20) / 1e6 / (time.monotonic() - start)
encoder, decoder = zfec.Encoder(3, 5), zfec.Decoder(3, 5)
parts = encoder.encode(stripes)
print(speed(lambda: encoder.encode(stripes)), speed(lambda: b"".join(decoder.decode(parts[2:], [2, 3, 4]))))
"""


def main() -> None:
    subprocess.run([LAUNCHER, "--version"], check=True, stdout=subprocess.DEVNULL)
    options, jar = (LAUNCHER.parent / path for path in ("cli/src/packaging/lib/jvm.options", "cli/target/angel.jar"))
    commands = ["java", f"@{options}", "-XX:+UseSerialGC", "-cp", jar, Path(__file__).with_name("Coding.java")], ["/usr/bin/python3", "-c", ZFEC]
    rounds = [[subprocess.check_output(command).split() for command in commands] for _ in range(ROUNDS)]
    print(f"| MB/s | Angel | zfec | ratio | target {TARGET} |\n|---|---|---|---|---|")
    for row, work in enumerate(("coding 3/5", "joining, with two parts lost")):
        ours, theirs = (statistics.median(float(each[who][row]) for each in rounds) for who in (0, 1))
        print(f"| {work} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} | {'met' if ours >= TARGET else 'missed'} |")


if __name__ == "__main__":
    main()
