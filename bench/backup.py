#!/usr/bin/env python3
"""Backing up a real tree, the system's C headers and a JDK, against restic, Borg and Syncthing.

    bench/backup.py [ROUNDS]

Angel's nodes are started once, and the peers have an empty repository in every round. The round before those is
reported apart: it is the first transfer after a start. The commands' own start counts. Needs 12 GiB of temporary space.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from figures import Figures, flushed
from nodes import MIB, Node, require
from peers import PASSWORD, Syncthing, program, wait_for

BACKUP, AGAIN, RESTORE = "backup, s", "again, unchanged, s", "restore, s"
STORED, REACH = "stored, MiB", "back up and reach a friend, s"
TARGETS = {BACKUP: {"restic": 0.8}, AGAIN: {"restic": 0.8}, RESTORE: {"restic": 0.8}, STORED: {"restic": 1.1}, REACH: {"Syncthing": 0.4}}


def files(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()]


def mebibytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in files(folder)) / MIB


def real_tree(tree: Path) -> Path:
    shutil.copytree("/usr/include", tree / "include", symlinks=True)
    shutil.copytree(Path(program("javac", "default-jdk-headless")).resolve().parent.parent, tree / "jdk", symlinks=True)
    return tree


def require_same(tree: Path, restored: Path) -> None:
    require(subprocess.run(["diff", "-rq", "--no-dereference", tree, restored]).returncode == 0, f"{restored} differs")


def angel(alone: Node, owner: Node, folder: Path, tree: Path) -> dict[str, float]:
    """Angel shares no blocks between files, so a round gains nothing from those before."""
    target = f"/{folder.name}"

    def first_backup(node: Node, *then: str) -> float:
        """A backup is due as soon as it is added, so the tree is put in only after that first, empty run."""
        source = folder / node.home.name
        source.mkdir()
        node.run("backup", "add", str(source), "--to", target)
        node.run("backup", "run")
        shutil.copytree(tree, source, symlinks=True, dirs_exist_ok=True)
        return flushed(lambda: (node.run("backup", "run"), then and node.run(*then)))

    before = mebibytes(alone.home)
    figures = {BACKUP: first_backup(alone), AGAIN: flushed(lambda: alone.run("backup", "run"))}
    figures[RESTORE] = flushed(lambda: alone.run("restore", target, "--to", str(folder / "out")))
    require_same(tree, folder / "out")
    alone.run("backup", "remove", target)
    alone.run("sync")
    figures[STORED] = mebibytes(alone.home) - before

    figures[REACH] = first_backup(owner, "sync")
    require(owner.run("status")["state"] == "safe", "the friend does not hold everything")
    owner.run("backup", "remove", target)
    return figures


def restic(folder: Path, tree: Path) -> dict[str, float]:
    def run(*arguments: str) -> None:
        command = [program("restic", "restic"), "--quiet", "--repo", folder / "repo", "--cache-dir", folder / "cache"]
        subprocess.run([*command, *arguments], cwd=tree, env=os.environ | {"RESTIC_PASSWORD": PASSWORD}, check=True, stdout=subprocess.DEVNULL)

    run("init")
    figures = {BACKUP: flushed(lambda: run("backup", ".")), AGAIN: flushed(lambda: run("backup", "."))}
    figures[RESTORE] = flushed(lambda: run("restore", "latest", "--target", str(folder / "out")))
    require_same(tree, folder / "out")
    return figures | {STORED: mebibytes(folder / "repo")}


def borg(folder: Path, tree: Path) -> dict[str, float]:
    def run(where: Path, *arguments: str) -> None:
        settings = {"BORG_PASSPHRASE": PASSWORD, "BORG_REPO": str(folder / "repo"), "BORG_BASE_DIR": str(folder)}
        subprocess.run([program("borg", "borgbackup"), *arguments], cwd=where, env=os.environ | settings, check=True, capture_output=True)

    (folder / "out").mkdir()
    run(tree, "init", "--encryption", "repokey")
    figures = {BACKUP: flushed(lambda: run(tree, "create", "::1", ".")), AGAIN: flushed(lambda: run(tree, "create", "::2", "."))}
    figures[RESTORE] = flushed(lambda: run(folder / "out", "extract", "::2"))
    require_same(tree, folder / "out")
    return figures | {STORED: mebibytes(folder / "repo")}


def syncthing(folder: Path, tree: Path) -> dict[str, float]:
    owner, friend = Syncthing(folder / "owner"), Syncthing(folder / "friend")
    count = len(files(tree))

    def arrived() -> bool:
        status = friend.ask("db/status?folder=f")
        return bool(status["localFiles"] >= count and status["needTotalItems"] == 0)

    with friend.serving(owner, trusted=False), owner.serving(friend, trusted=True):
        wait_for(lambda: owner.ask("system/connections")["connections"][friend.id]["connected"], "Syncthing to connect")
        shutil.copytree(tree, owner.folder / "tree", symlinks=True)
        return {REACH: flushed(lambda: (owner.ask("db/scan?folder=f", "POST"), wait_for(arrived, "Syncthing to finish")))}


def main(folder: Path, rounds: int) -> None:
    tree = real_tree(folder / "tree")
    figures = Figures()
    with Node(folder / "alone") as alone, Node(folder / "owner") as owner, Node(folder / "friend") as friend:
        owner.befriend(friend)
        runs = {"Angel": partial(angel, alone, owner), "restic": restic, "Borg": borg, "Syncthing": syncthing}
        for number in range(rounds + 1):
            for who, run in runs.items():
                # Nothing is deleted until the end: ext4 is slow to create files where it has just removed many.
                for work, figure in run(Path(tempfile.mkdtemp(dir=folder)), tree).items():
                    figures.add(work if number else f"after a start: {work}", who, figure)
    figures.show(TARGETS)
    print(f"The tree has {len(files(tree)):,} files and {mebibytes(tree):.0f} MiB.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), int(sys.argv[1]) if len(sys.argv) > 1 else 3)
