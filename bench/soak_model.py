"""For soak.py: clients that know what the drive must hold."""

import hashlib
import random
import shutil
from collections import Counter
from collections.abc import Callable
from datetime import datetime, timezone
from pathlib import Path
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

from nodes import MIB, Dav
from soak_nodes import PATIENCE, Life, expect

SHARED, BACKUP = "/shared", "/backup"
# All clients write in all of these, each under names of its own.
COMMON = ["/near", "/far/down/below", SHARED]
NAMES = 3

# The size and digest of each file, and None for each folder.
State = dict[str, tuple[int, str] | None]


def summary(content: bytes) -> tuple[int, str]:
    return len(content), hashlib.sha256(content).hexdigest()


def within(path: str, top: str) -> bool:
    return path == top or path.startswith(top + "/")


def moved(state: State, old: str, new: str) -> State:
    return {new + path[len(old) :]: value for path, value in state.items() if within(path, old)}


def without(state: State, top: str) -> State:
    return {path: value for path, value in state.items() if not within(path, top)}


def compare(what: str, found: State, wanted: State) -> None:
    pairs = {path: (found.get(path, "nothing"), wanted.get(path, "nothing")) for path in sorted(found | wanted)}
    wrong = [f"{path} is {one}, not {other}" for path, (one, other) in pairs.items() if one != other]
    expect(not wrong, f"{what}: {len(wrong)} paths differ: {'; '.join(wrong[:5])}")


def local_state(folder: Path, top: str) -> State:
    return {
        f"{top}/{path.relative_to(folder)}": summary(path.read_bytes()) if path.is_file() else None for path in folder.rglob("*")
    }


class Drive:
    """One connection to the drive of one life."""

    def __init__(self, life: Life) -> None:
        access = life.ask("GET", "drive")
        self.life = life
        self.dav = Dav(access["url"], access["user"], access["password"])
        self.dav.connection.timeout = PATIENCE

    def send(self, method: str, path: str, status: int, body: bytes | None = None, **headers: str) -> bytes:
        if self.life.ended:
            raise ConnectionError("the node is gone")
        self.dav.connection.request(method, path, body, self.dav.headers | headers)
        response = self.dav.connection.getresponse()
        answer = response.read()
        expect(response.status == status, f"{method} {path} {headers} gave {response.status}, not {status}: {answer[:200]!r}")
        return answer

    def abandon(self, path: str, part: bytes) -> None:
        self.dav.connection.request("PUT", path, part, self.dav.headers | {"Content-Length": str(len(part) + 1)})
        self.dav.connection.close()

    def listing(self, folder: str) -> dict[str, int | None]:
        sizes: dict[str, int | None] = {}
        for entry in ElementTree.fromstring(self.send("PROPFIND", folder, 207, Depth="1")):
            path = unquote(urlsplit(entry.findtext("{DAV:}href", "")).path).rstrip("/")
            expect(path not in sizes, f"{path} is listed twice")
            is_folder = entry.find(".//{DAV:}collection") is not None
            sizes[path] = None if is_folder else int(entry.findtext(".//{DAV:}getcontentlength", ""))
        del sizes[folder.rstrip("/")]
        return sizes

    def state(self, folder: str, prefix: str = "") -> State:
        """Reads all below a folder whose path begins with the prefix."""
        found: State = {}
        for path, size in self.listing(folder).items():
            if path.startswith(prefix) and size is None:
                found |= {path: None} | self.state(path)
            elif path.startswith(prefix):
                found[path] = read = summary(self.send("GET", path, 200))
                expect(read[0] == size, f"{path} is listed with {size} bytes and has {read[0]}")
        return found

    def expect_erased(self, path: str, moment: str) -> None:
        self.send("GET", path, 404)
        self.send("GET", f"/.history/{moment}{path}", 404)
        status, answer = self.life.call("POST", "history", path=path)
        expect(status == 409, f"{path} was erased, and its history gives {status}: {answer}")


class Client:
    """Changes its own names, one at a time. So at most one change is in doubt after a kill, and it is whole or absent."""

    pause = 1.2

    def __init__(self, number: int, seed: int) -> None:
        self.name = f"c{number:02}"
        self.random = random.Random(f"{seed} {self.name}")
        self.state: State = {}
        self.in_doubt: State | None = None
        self.counts: Counter[str] = Counter()
        # The names that the next file to be erased has had, and for each erased name a time at which it was there.
        self.doomed: dict[str, str] = {}
        self.erased: dict[str, str] = {}
        self.erasure_ids: list[str] = []
        self.is_erasing = False
        self.serial = 0

    def verify(self, drive: Drive) -> None:
        found: State = {}
        for folder in COMMON:
            found |= drive.state(folder, f"{folder}/{self.name}-")
        happened = found == self.in_doubt
        if self.in_doubt is not None:
            self.counts["cut off, and done" if happened else "cut off, and not done"] += 1
        if happened and self.is_erasing:
            self.note_erased()
        # Going on from what is there, so that one loss is reported once.
        wanted, self.state, self.in_doubt, self.is_erasing = found if happened else self.state, found, None, False
        compare(self.name, found, wanted)
        for path, moment in self.erased.items():
            drive.expect_erased(path, moment)

    def step(self, drive: Drive) -> None:
        weights: dict[Callable[[Drive], None], float] = {
            self.put: 32, self.get: 25, self.list: 10, self.move: 10, self.copy: 8, self.delete: 8,
            self.abandon: 1, self.toward_erasure: 6,
        }  # fmt: skip
        self.random.choices([*weights], [*weights.values()])[0](drive)

    def change(self, kind: str, after: State, request: Callable[[], object]) -> None:
        self.in_doubt = after
        request()
        self.state, self.in_doubt = after, None
        self.counts[kind] += 1

    def content(self) -> bytes:
        most = self.random.choices([1, 4096, MIB // 4, 3 * MIB], [3, 50, 42, 5])[0]
        size = self.random.randrange(most)
        return self.random.randbytes(size) if self.random.random() < 0.8 else self.random.randbytes(size // 2).hex().encode()

    def folder_name(self) -> str:
        return f"{self.random.choice(COMMON)}/{self.name}-folder"

    def file_name(self) -> str:
        parents = COMMON + sorted(path for path, value in self.state.items() if value is None)
        return f"{self.random.choice(parents)}/{self.name}-{self.random.randrange(NAMES)}"

    def existing(self) -> str | None:
        paths = sorted(path for path in self.state if "-doomed-" not in path)
        return self.random.choice(paths) if paths else None

    def write(self, drive: Drive, path: str, content: bytes) -> None:
        status = 204 if path in self.state else 201
        self.change("PUT", self.state | {path: summary(content)}, lambda: drive.send("PUT", path, status, content))

    def put(self, drive: Drive) -> None:
        folder = self.folder_name()
        if folder not in self.state and self.random.random() < 0.2:
            self.change("MKCOL", self.state | {folder: None}, lambda: drive.send("MKCOL", folder, 201))
        self.write(drive, self.file_name(), self.content())

    def abandon(self, drive: Drive) -> None:
        drive.abandon(self.file_name(), self.random.randbytes(3 * MIB))
        self.counts["abandoned PUT"] += 1

    def get(self, drive: Drive) -> None:
        path = self.file_name()
        content = drive.send("GET", path, 200 if path in self.state else 404)
        expect(path not in self.state or summary(content) == self.state[path], f"{path} came back changed")
        self.counts["GET"] += 1

    def list(self, drive: Drive) -> None:
        folder = self.file_name().rpartition("/")[0]
        found = {path: size for path, size in drive.listing(folder).items() if f"/{self.name}-" in path}
        wanted = {path: value and value[0] for path, value in self.state.items() if path.rpartition("/")[0] == folder}
        expect(found == wanted, f"{folder} lists {found}, not {wanted}")
        self.counts["PROPFIND"] += 1

    def transfer(self, drive: Drive, method: str, source: str, target: str) -> None:
        kept = without(self.state, source) if method == "MOVE" else self.state
        after = without(kept, target) | moved(self.state, source, target)
        status = 204 if target in self.state else 201
        self.change(method, after, lambda: drive.send(method, source, status, Destination=target))

    def move(self, drive: Drive, method: str = "MOVE") -> None:
        if source := self.existing():
            target = self.file_name() if self.state[source] else self.folder_name()
            if target != source:
                self.transfer(drive, method, source, target)

    def copy(self, drive: Drive) -> None:
        self.move(drive, "COPY")

    def delete(self, drive: Drive) -> None:
        if path := self.existing():
            self.change("DELETE", without(self.state, path), lambda: drive.send("DELETE", path, 204))

    def toward_erasure(self, drive: Drive) -> None:
        """A file gets versions and names over several turns, so that hosts have it when it is erased."""
        path = next((path for path in self.state if "-doomed-" in path), None)
        self.serial += 1
        fresh = f"{self.random.choice(COMMON)}/{self.name}-doomed-{self.serial}"
        choice = self.random.random()
        if path is None or choice < 0.3:
            self.write(drive, path or fresh, b"doomed" + self.content())
            return
        self.doomed[path] = datetime.now(timezone.utc).strftime("%Y-%m-%dT%H%M%SZ")
        if choice < 0.6:
            self.transfer(drive, "MOVE", path, fresh)
            return
        drive.life.ask("POST", "history", path=path)
        self.is_erasing = True
        self.change("erase", without(self.state, path), lambda: self.erase(drive.life, path))
        for name, moment in self.note_erased().items():
            drive.expect_erased(name, moment)

    def erase(self, life: Life, path: str) -> None:
        self.erasure_ids.append(life.ask("POST", "erase", path=path)["id"])

    def note_erased(self) -> dict[str, str]:
        names, self.doomed, self.is_erasing = self.doomed, {}, False
        self.erased |= names
        return names


class Source:
    """A local folder that changes, also while the node's own schedule backs it up."""

    name, pause = "backup", 8.0

    def __init__(self, folder: Path, seed: int) -> None:
        self.folder = folder
        self.random = random.Random(f"{seed} source")
        self.counts: Counter[str] = Counter()
        # What the last run stored, until the folder changes again.
        self.stored: State | None = None
        folder.mkdir()
        # An empty source would be refused.
        (folder / "constant").write_bytes(self.random.randbytes(MIB))

    def verify(self, drive: Drive) -> None:
        stored, self.stored = self.stored, None
        if stored is not None:
            compare("the backup", drive.state(BACKUP), stored)
        self.stored = stored

    def step(self, drive: Drive) -> None:
        self.stored = None
        for _ in range(6):
            self.alter()
        (ran,) = drive.life.ask("POST", "backups/run")
        expect(not ran.get("error") and ran["skipped"] == 0, f"the backup gave {ran}")
        self.counts["backup"] += 1
        self.stored = local_state(self.folder, BACKUP)
        self.verify(drive)

    def alter(self) -> None:
        path, other = (self.folder / f"d{self.random.randrange(4)}" / f"f{self.random.randrange(8)}" for _ in range(2))
        path.parent.mkdir(exist_ok=True)
        choice = self.random.random()
        if choice < 0.6 or not path.exists():
            path.write_bytes(self.random.randbytes(self.random.randrange(MIB // 8)))
        elif choice < 0.8:
            path.unlink()
        elif not other.parent.exists():
            path.parent.rename(other.parent)
        elif choice < 0.95:
            path.rename(other)
        else:
            shutil.rmtree(path.parent)
