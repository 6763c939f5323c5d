#!/usr/bin/env python3
"""Whether erasing one file takes longer in a large tree with a long history than in a small one.

The two nodes run side by side and take turns, so that whatever else the machine does meets both alike.
Takes about six minutes, and needs 1 GiB of temporary space.
"""

import random
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nodes import Admin, Node, require, seconds

WARM_UP, CALLS, COMMANDS = 20, 51, 15
WRITERS = 4
# A burst of changes is a point in time once two seconds have passed without another.
PAUSE = 2.1
LIMIT = 2


class Tree:
    """A node whose folders hold the same number of files each. A file's content is its path."""

    def __init__(self, home: Path, folders: int, files_each: int, points: int) -> None:
        self.node = Node(home)
        self.folders = [[f"/{folder}/{file}" for file in range(files_each)] for folder in range(folders)]
        self.paths = [path for folder in self.folders for path in folder]
        self.points = points
        self.left = random.Random(1).sample(self.paths, len(self.paths))
        self.erased: list[str] = []

    def fill(self) -> None:
        with self.node, ThreadPoolExecutor(WRITERS) as pool:
            drives = [self.node.dav() for _ in range(WRITERS)]

            def put(writer: int, paths: list[str]) -> None:
                for path in paths[writer::WRITERS]:
                    drives[writer].send("PUT", path, path.encode())

            for number, paths in enumerate(self.folders):
                drives[0].send("MKCOL", f"/{number}")
                list(pool.map(put, range(WRITERS), [paths] * WRITERS))
                if self.points > 1:
                    Admin(self.node).post("sync")
                    time.sleep(PAUSE)

    def erase(self, by_command: bool) -> float:
        path = self.left.pop()
        self.erased.append(path)
        admin = Admin(self.node)
        admin.connection.connect()

        def work() -> None:
            done = self.node.run("erase", path, "--yes") if by_command else admin.post("erase", path=path)
            require((done["files"], done["bytes"]) == (1, len(path)), f"erasing {path} took {done}")

        return seconds(work)

    def check(self) -> None:
        admin, dav = Admin(self.node), self.node.dav()
        for path in self.erased:
            admin.post("history", expected=False, path=path)
        for path in self.left[:500]:
            require(b"".join(dav.get(path)) == path.encode(), f"{path} came back changed")
        require(self.node.run("status")["files"] == len(self.left), "the number of files is wrong")
        erasures = self.node.run("erasure", "list")
        require(sum(erasure["final"] for erasure in erasures) == len(self.erased), "an erasure is not final")


def compare(name: str, trees: list[Tree], times: int, by_command: bool) -> float:
    taken: dict[Tree, list[float]] = {tree: [] for tree in trees}
    for turn in range(times):
        for tree in trees[:: -1 if turn % 2 else 1]:
            taken[tree].append(tree.erase(by_command))
    small, large = (1000 * statistics.median(taken[tree]) for tree in trees)
    print(f"{name:34}{times:6}{small:12.1f}{large:12.1f}{large / small:8.2f}", flush=True)
    return large / small


def main(folder: Path) -> None:
    trees = [Tree(folder / "small", 10, 100, points=1), Tree(folder / "large", 100, 1000, points=100)]
    for tree in trees:
        tree.fill()
    # Started anew, or the one that has stored more would have had more of its code compiled.
    with trees[0].node, trees[1].node:
        for tree in trees:
            points = len(Admin(tree.node).post("history", path="/"))
            print(f"{len(tree.paths):,} files, points in time: {points}")
            require(points >= tree.points, "too few points in time")
        print(f"{'median':34}{'of':>6}{'small, ms':>12}{'large, ms':>12}{'ratio':>8}")
        compare("the first call after a start", trees, 1, by_command=False)
        compare("the next calls", trees, WARM_UP, by_command=False)
        ratios = [
            compare("the API call, warm", trees, CALLS, by_command=False),
            compare("the whole command", trees, COMMANDS, by_command=True),
        ]
        for tree in trees:
            tree.check()
    require(max(ratios) < LIMIT, f"it takes {max(ratios):.2f} times as long")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
