"""For soak.py: nodes that are killed and come back, and what is measured of them."""

import http.client
import json
import random
import re
import socket
import statistics
import subprocess
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from nodes import MIB, Node, require, resident_mib

# Only a hang takes this many seconds, however busy the machine is.
PATIENCE = 300
# The late median may exceed the early one by this share of it, plus this much.
ALLOWED_GROWTH = {
    "heap, MiB": (0.1, 2),
    "resident, MiB": (0.1, 16),
    "threads": (0, 4),
    "open files": (0, 4),
    "index, MiB": (0.5, 4),
}
# Parts of a long life. Before the early one, code is compiled and caches fill.
EARLY, LATE = (0.3, 0.5), (0.8, 1.0)


class Miss(Exception):
    """Angel did not do what it promises."""


def expect(condition: bool, what: str) -> None:
    if not condition:
        raise Miss(what)


@dataclass
class Life:
    """One process of a node. `ended` is set before the signal is sent, so it is the only excuse for a broken connection."""

    ui: str
    token: str
    ended: bool = False

    def call(self, method: str, route: str, **request: object) -> tuple[int, Any]:
        if self.ended:
            raise ConnectionError("the node is gone")
        connection = http.client.HTTPConnection(self.ui, timeout=PATIENCE)
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        try:
            connection.request(method, f"/api/{route}", json.dumps(request).encode() if method == "POST" else None, headers)
            response = connection.getresponse()
            body = response.read()
            if not body:
                raise http.client.IncompleteRead(body)
            return response.status, json.loads(body)
        finally:
            connection.close()

    def ask(self, method: str, route: str, **request: object) -> Any:
        status, answer = self.call(method, route, **request)
        expect(status == 200, f"{route} {request} gave {status}: {answer}")
        return answer


def lasting_port() -> int:
    """A free port below those that the system hands out, so that it is still free when its node returns."""
    while True:
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", random.SystemRandom().randrange(20000, 30000)))
                return int(probe.getsockname()[1])
            except OSError:
                continue


class Mortal(Node):
    """A node that is left alone only in the `calm` part of the run, given as two shares of its length."""

    def __init__(self, home: Path, calm: tuple[float, float] = (0, 1), java_options: str = "") -> None:
        super().__init__(home, java_options)
        self.name, self.calm = home.name, calm
        self.peer_port = lasting_port()
        self.errors = home.with_suffix(".stderr").open("ab")
        self.up = threading.Event()
        self.life = Life("", "", ended=True)
        self.samples: list[tuple[float, dict[str, float]]] = []

    def start(self) -> None:
        super().start()
        self.life = Life(urlsplit(self.ready["ui"]).netloc, (self.home / "keys" / "admin-token").read_text().strip())
        self.up.set()

    def end(self, kill: bool) -> None:
        self.up.clear()
        self.life.ended = True
        expect(self.process.poll() is None, f"{self.name} exited by itself, with {self.process.returncode}")
        if kill:
            self.process.kill()
        else:
            self.process.terminate()
        self.process.communicate(timeout=PATIENCE)

    def discard(self) -> None:
        self.life.ended = True
        if hasattr(self, "process"):
            self.process.kill()
            self.process.wait()

    def living(self) -> Life:
        require(self.up.wait(PATIENCE), f"{self.name} did not come back")
        return self.life

    def sample(self, age: float) -> None:
        """The age is the share of the long life that has passed."""
        pid = self.process.pid
        figures: dict[str, float] = {
            "resident, MiB": resident_mib(pid, "VmRSS"),
            "threads": len(list(Path(f"/proc/{pid}/task").iterdir())),
            "open files": len(list(Path(f"/proc/{pid}/fd").iterdir())),
            "index, MiB": sum(index.stat().st_size for index in (self.home / "store" / "index").iterdir()) / MIB,
        }
        # This collects and counts in one pause, so that nothing allocated in between is counted.
        command = ["jcmd", "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", str(pid), "GC.class_histogram"]
        histogram = subprocess.run(command, capture_output=True, text=True, check=True, timeout=PATIENCE).stdout
        figures["heap, MiB"] = int(histogram.split()[-1]) / MIB
        self.samples.append((age, figures))
        self.home.with_suffix(f".{len(self.samples):02}.histogram").write_text(f"{age:.2f} {figures}\n{histogram}")

    def growth(self) -> list[tuple[str, float, float, float]]:
        """Each measure, with its early median, its late median and the most that the latter may be."""

        def median(measure: str, part: tuple[float, float]) -> float:
            values = [figures[measure] for age, figures in self.samples if part[0] <= age <= part[1]]
            expect(len(values) >= 3, f"{self.name} has too few samples")
            return statistics.median(values)

        return [
            (measure, early := median(measure, EARLY), median(measure, LATE), early * (1 + share) + more)
            for measure, (share, more) in ALLOWED_GROWTH.items()
        ]

    def packs(self) -> dict[int, int]:
        """The sizes of the packs of the largest clone, by number."""
        clones = [
            {int(pack.stem): pack.stat().st_size for pack in clone.glob("*.pack")}
            for clone in (self.home / "store" / "packs").iterdir()
        ]
        return max(clones, key=lambda sizes: sum(sizes.values()))

    def logged(self, level: str) -> list[str]:
        logs = sorted((self.home / "logs").glob("*.log"))
        expect(0 < len(logs) < 3, f"{self.name} has {len(logs)} logs, so lines may be missing")
        return [line for log in logs for line in re.findall(rf"^\S+ {level} (.*)", log.read_text(), re.MULTILINE)]
