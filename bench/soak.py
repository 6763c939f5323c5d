#!/usr/bin/env python3
"""Whether anything is lost, or anything grows, under long use with kills.

Sixteen clients and a folder backup write to an owner with a heap of 128 MiB, which has two hosts. One of those mounts a
shared folder. Each node is killed at random, but for one long life in which it is watched for growth.
The seed fixes the choices, not how they interleave. A run under 20 minutes judges neither growth nor compaction.
Needs Linux, jcmd and 3 GiB of temporary space, which is kept after a miss.
"""

import argparse
import http.client
import os
import random
import shutil
import sys
import tempfile
import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from nodes import MIB
from soak_model import BACKUP, COMMON, SHARED, Client, Drive, Source, State, compare, local_state, moved, summary
from soak_nodes import PATIENCE, Miss, Mortal, expect

CLIENTS = 16
FULL_MINUTES = 20
SAMPLES_PER_MINUTE = 1.5
MOUNT = "/mounted"
# Written first and never again: once the first pack is gone, compaction has carried it over.
ANCHOR = "/anchor"


def eventually(check: Callable[[], None]) -> None:
    """For what Angel does in the background."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return check()
        except Miss as miss:
            if time.monotonic() > deadline:
                raise
            print(f"not yet: {str(miss)[:200]}", flush=True)
            time.sleep(3)


class Soak:
    def __init__(self, folder: Path, minutes: float, seed: int) -> None:
        self.folder, self.length, self.seed = folder, minutes * 60, seed
        self.is_full = minutes >= FULL_MINUTES
        # The hosts take turns, so that one of them always comes and goes.
        self.owner = Mortal(folder / "owner", (0.25, 0.85), "-Xmx128m")
        self.attic = Mortal(folder / "attic", (0, 0.5))
        self.cellar = Mortal(folder / "cellar", (0.5, 1))
        self.recovered = Mortal(folder / "recovered", java_options="-Xmx128m")
        self.nodes = [self.owner, self.attic, self.cellar]
        self.clients = [Client(number, seed) for number in range(CLIENTS)]
        self.source = Source(folder / "source", seed)
        self.fixed: State = {}
        self.endings: Counter[str] = Counter()
        self.misses: list[str] = []
        self.over = threading.Event()
        # While this is set nobody pauses, so that a kill finds requests under way.
        self.rush = threading.Event()
        self.began = time.monotonic()

    def say(self, text: str) -> None:
        print(f"{time.monotonic() - self.began:6.0f} s  {text}", flush=True)

    @contextmanager
    def judging(self, what: str) -> Iterator[None]:
        """Records a miss and goes on, so that one run shows all that is wrong."""
        try:
            yield
        except (Exception, SystemExit) as problem:
            self.misses.append(f"{what}: {problem if isinstance(problem, Miss | SystemExit) else traceback.format_exc()}")
            self.say(f"MISS {self.misses[-1]}")

    def set_up(self) -> None:
        for node in self.nodes:
            node.start()
        life = self.owner.life
        for host in self.attic, self.cellar:
            self.owner.befriend(host, "--address", f"127.0.0.1:{host.peer_port}")
        for kind in "all", "daily", "monthly", "deleted":
            life.ask("POST", "config", key=f"history.{kind}", value="30s")
        drive = Drive(life)
        anchor = random.Random(self.seed).randbytes(3 * MIB)
        drive.send("PUT", ANCHOR, 201, anchor)
        self.fixed = {ANCHOR: summary(anchor), BACKUP: None}
        for folder in "/far", "/far/down", *COMMON:
            drive.send("MKCOL", folder, 201)
            self.fixed[folder] = None
        self.owner.run("backup", "add", str(self.source.folder), "--to", BACKUP, "--every", "20s")
        link = life.ask("POST", "share", **{"path": SHARED, "with": self.attic.name})["link"]
        self.attic.life.ask("POST", "mount", link=link, path=MOUNT)

    def work(self, worker: Client | Source) -> None:
        pace = random.Random(f"{self.seed} pace {worker.name}")
        drive: Drive | None = None
        while not self.over.is_set():
            self.rush.wait(pace.expovariate(1 / worker.pause))
            life = self.owner.living()
            with self.judging(worker.name):
                try:
                    known, drive = drive, None
                    if known is None or known.life is not life:
                        known = Drive(life)
                        worker.verify(known)
                    worker.step(known)
                    drive = known
                except (OSError, http.client.HTTPException):
                    if not life.ended:
                        raise

    def until(self, share: float) -> float:
        """Seconds until that share of the run has passed."""
        return self.began + share * self.length - time.monotonic()

    def disturb(self, node: Mortal, chance: random.Random, until: float) -> None:
        while not self.over.wait(max(0, min(chance.uniform(5, 40), self.until(until)))) and self.until(until) > 0:
            kill = node is self.owner or chance.random() < 0.6
            if node is self.owner:
                self.rush.set()
                time.sleep(chance.uniform(0.1, 1))
                self.rush.clear()
            node.end(kill)
            self.endings[f"{node.name} {'killed' if kill else 'stopped'}"] += 1
            self.say(f"{node.name} {'killed' if kill else 'stopped'}")
            if node is not self.owner:
                time.sleep(max(0, min(chance.uniform(0, 45), self.until(until))))
            if chance.random() < 0.25:
                node.launch()
                time.sleep(chance.uniform(0.5, 3))
                node.end(kill=True)
                self.endings[f"{node.name} killed at its start"] += 1
            node.start()

    def live(self, node: Mortal) -> None:
        chance = random.Random(f"{self.seed} {node.name}")
        first, last = node.calm
        self.disturb(node, chance, first)
        samples = max(1, round(self.length / 60 * SAMPLES_PER_MINUTE))
        for number in range(1, samples + 1):
            if self.over.wait(max(0, self.until(first + (last - first) * number / samples))):
                return
            with self.judging(f"sampling {node.name}"):
                node.sample(number / samples)
        self.disturb(node, chance, 1)

    def load(self) -> None:
        def guarded(name: str, job: Callable[[], None]) -> threading.Thread:
            def run() -> None:
                with self.judging(name):
                    return job()
                self.over.set()

            thread = threading.Thread(target=run, daemon=True)
            thread.start()
            return thread

        self.began = time.monotonic()
        workers: list[Client | Source] = [*self.clients, self.source]
        working = [guarded(worker.name, partial(self.work, worker)) for worker in workers]
        lives = [guarded(node.name, partial(self.live, node)) for node in self.nodes]
        try:
            for thread in lives:
                thread.join()
        finally:
            self.over.set()
            # Also after an interrupt, or one of them might start a node that nobody stops.
            for thread in lives:
                thread.join()
        self.rush.set()
        for thread in working:
            thread.join()

    def model(self) -> State:
        state = self.fixed | local_state(self.source.folder, BACKUP)
        for client in self.clients:
            state |= client.state
        return state

    def settle(self) -> None:
        drive = Drive(self.owner.life)
        for client in self.clients:
            with self.judging(client.name):
                client.verify(drive)
        self.source.step(drive)

    def sync(self) -> None:
        status = self.owner.life.ask("POST", "sync")
        expect(status["done"] and status["state"] == "safe", f"sync gave {status}")

    def erasures_are_final(self) -> None:
        final = {erasure["id"]: erasure["final"] for erasure in self.owner.life.ask("GET", "erasures")}
        acknowledged = {erasure for client in self.clients for erasure in client.erasure_ids}
        expect(bool(acknowledged), "nothing was erased")
        expect(acknowledged <= final.keys(), f"not on record: {acknowledged - final.keys()}")
        expect(all(final.values()), f"not final: {[erasure for erasure in final if not final[erasure]]}")

    def check(self, node: Mortal) -> None:
        found = node.run("check", "--deep")
        expect(not any(found[key] for key in ("damaged", "repaired", "lost", "lostHistory", "unchecked")), str(found))

    def compare_drive(self, node: Mortal) -> None:
        drive = Drive(node.life)
        compare(node.name, drive.state("/"), self.model())
        for client in self.clients:
            for path, moment in client.erased.items():
                drive.expect_erased(path, moment)

    def compare_mount(self) -> None:
        wanted = moved(self.model(), SHARED, MOUNT)
        del wanted[MOUNT]
        compare("the mount", Drive(self.attic.life).state(MOUNT), wanted)

    def restore(self) -> None:
        self.owner.run("restore", BACKUP, "--to", str(self.folder / "restored"))
        compare("the restored folder", local_state(self.folder / "restored", ""), local_state(self.source.folder, ""))

    def recover(self) -> None:
        """From one host alone, the one that was away last. The source is moved, or the backup would mend what is missing."""
        self.owner.end(kill=False)
        self.cellar.end(kill=False)
        self.source.folder = self.source.folder.rename(self.folder / "former-source")
        self.recovered.run("recover", "--from", f"127.0.0.1:{self.attic.peer_port}", typed=self.owner.phrase)
        self.recovered.start()
        self.compare_drive(self.recovered)
        self.recovered.end(kill=False)
        self.attic.end(kill=False)

    def compaction(self, node: Mortal) -> None:
        packs = node.packs()
        gone, size = max(packs) - len(packs), sum(packs.values()) // MIB
        self.say(f"{node.name}: {gone} packs compacted, {len(packs)} left with {size} MiB")
        expect(1 not in packs or not self.is_full, "the first pack is still there")

    def logs(self, node: Mortal) -> None:
        for line, times in Counter(node.logged("WARNING")).most_common(10):
            self.say(f"{node.name} warned {times} times: {line}")
        expect(not node.logged("SEVERE"), f"SEVERE: {Counter(node.logged('SEVERE'))}")
        damage = {line for line in node.logged("WARNING") if "damaged" in line or "rebuilt" in line}
        expect(not damage, f"a kill must damage nothing: {damage}")
        errors = node.home.with_suffix(".stderr").read_text()
        expect("Exception" not in errors and "Error" not in errors, f"standard error has {errors[-1000:]}")

    def growth(self, node: Mortal) -> None:
        rows = node.growth()
        for measure, early, late, most in rows:
            self.say(f"{node.name:8}{measure:15} early {early:6.1f}   late {late:6.1f}   at most {most:6.1f}")
        grown = [measure for measure, _, late, most in rows if late > most]
        expect(not grown, f"grew: {grown}")

    def judge(self) -> None:
        def each(what: str, check: Callable[[Mortal], None], nodes: list[Mortal]) -> dict[str, Callable[[], None]]:
            return {f"{what}, {node.name}": partial(check, node) for node in nodes}

        checks: dict[str, Callable[[], None]] = {
            "the last changes": self.settle,
            "sync": partial(eventually, self.sync),
            "erasures are final": partial(eventually, self.erasures_are_final),
            **each("check --deep", self.check, self.nodes),
            "the drive": partial(self.compare_drive, self.owner),
            "the mount": partial(eventually, self.compare_mount),
            "restore": self.restore,
            "recovery": self.recover,
            **each("compaction", self.compaction, self.nodes),
            **each("logs", self.logs, [*self.nodes, self.recovered]),
            **each("growth", self.growth, self.nodes if self.is_full else []),
        }
        for what, check in checks.items():
            with self.judging(what):
                check()
                self.say(f"ok: {what}")

    def report(self) -> None:
        counts = sum((client.counts for client in self.clients), self.source.counts)
        files = [value[0] for value in self.model().values() if value]
        print(f"{counts.total():,} operations: {dict(counts.most_common())}")
        print(f"{self.endings.total()} kills and stops: {dict(sorted(self.endings.items()))}")
        print(f"{len(files)} files with {sum(files) // MIB} MiB at the end")
        print(f"{sum(os.times()[:4]) / (time.monotonic() - self.began):.2f} cores used, by clients and nodes together")
        if not self.is_full:
            print("Too short to judge growth and compaction.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minutes", type=float, default=FULL_MINUTES)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", action="store_true", help="keep the homes and heap histograms even without a miss")
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="angel-soak-"))
    print(f"Seed {options.seed}, {options.minutes:g} minutes, in {folder}", flush=True)
    soak = Soak(folder, options.minutes, options.seed)
    try:
        soak.set_up()
        soak.load()
        soak.judge()
    finally:
        for node in *soak.nodes, soak.recovered:
            node.discard()
    soak.report()
    print(f"FAILED: {len(soak.misses)} misses with seed {options.seed}" if soak.misses else "No miss.")
    if not soak.misses and not options.keep:
        shutil.rmtree(folder)
    return 1 if soak.misses else 0


if __name__ == "__main__":
    sys.exit(main())
