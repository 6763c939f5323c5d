"""Real Angel nodes on loopback, for the benchmarks beside this file."""

import base64
import hashlib
import http.client
import json
import os
import random
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, Any
from urllib.parse import urlsplit

LAUNCHER = Path(__file__).resolve().parent.parent / "angel"
MIB = 1 << 20


def noise(mebibytes: int, seed: int) -> Iterator[bytes]:
    """The same incompressible bytes for the same seed, a mebibyte at a time."""
    source = random.Random(seed)
    return (source.randbytes(MIB) for _ in range(mebibytes))


def digest(chunks: Iterable[bytes]) -> str:
    total = hashlib.sha256()
    for chunk in chunks:
        total.update(chunk)
    return total.hexdigest()


def seconds(work: Callable[[], object]) -> float:
    start = time.monotonic()
    work()
    return time.monotonic() - start


def require(condition: bool, what: str) -> None:
    if not condition:
        raise SystemExit(f"FAILED: {what}")


def resident_mib(pid: int, field: str) -> int:
    """The field is VmRSS for now, or VmHWM for the peak."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) // 1024


class Dav:
    """A WebDAV client on one connection."""

    def __init__(self, url: str, user: str, password: str) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(url).netloc, blocksize=MIB)
        self.headers = {"Authorization": "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()}

    def send(self, method: str, path: str, body: Iterable[bytes] | bytes | None = None, **headers: str) -> None:
        self.connection.request(method, path, body, self.headers | headers)
        response = self.connection.getresponse()
        text = response.read()
        require(response.status < 300, f"{method} {path} gave {response.status}: {text!r}")

    def get(self, path: str) -> Iterator[bytes]:
        self.connection.request("GET", path, headers=self.headers)
        response = self.connection.getresponse()
        require(response.status == 200, f"GET {path} gave {response.status}")
        return iter(lambda: response.read(MIB), b"")


class Node:
    """A home, and the node that serves it while this is used as a context."""

    def __init__(self, home: Path, java_options: str = "") -> None:
        self.command = [str(LAUNCHER), "--home", str(home), "--json"]
        self.environment = os.environ | {"ANGEL_OPTS": java_options}
        self.home = home
        self.name = ""
        self.peer_port = 0
        self.errors: IO[bytes] | int = subprocess.DEVNULL

    def run(self, *arguments: str, typed: str = "") -> Any:
        done = subprocess.run([*self.command, *arguments], env=self.environment, input=typed, capture_output=True, text=True)
        require(done.returncode == 0, f"angel {' '.join(arguments)}: {done.stdout}{done.stderr}")
        return json.loads(done.stdout)

    def launch(self) -> None:
        """Starts the process, without waiting for it to be ready."""
        if not self.home.exists():
            identity = self.run("init", *(["--name", self.name] if self.name else []))
            self.phrase, self.owner = identity["phrase"], identity["owner"]
        ports = ["--drive-port", "0", "--ui-port", "0", "--peer-listen", f"127.0.0.1:{self.peer_port}"]
        self.process = subprocess.Popen(
            [*self.command, "serve", *ports], env=self.environment, stdout=subprocess.PIPE, stderr=self.errors
        )

    def start(self) -> None:
        self.launch()
        assert self.process.stdout is not None
        self.ready = json.loads(self.process.stdout.readline())
        require("peers" in self.ready, f"angel serve: {self.ready}")

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def __enter__(self) -> "Node":
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def dav(self) -> Dav:
        drive = self.run("drive")
        return Dav(drive["url"], drive["user"], drive["password"])

    def befriend(self, inviter: "Node", *invite_options: str) -> None:
        self.run("friend", "add", inviter.run("friend", "invite", *invite_options)["code"])


class Admin:
    """The running node's admin API, on one connection."""

    def __init__(self, node: Node) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(node.ready["ui"]).netloc)
        token = (node.home / "keys" / "admin-token").read_text().strip()
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def post(self, route: str, expected: bool = True, **request: str) -> Any:
        self.connection.request("POST", f"/api/{route}", json.dumps(request).encode(), self.headers)
        response = self.connection.getresponse()
        answer = json.loads(response.read())
        require((response.status == 200) == expected, f"{route} {request} gave {response.status}: {answer}")
        return answer
