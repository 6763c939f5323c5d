"""Collects the runs of a benchmark, and prints their medians and ratios against targets."""

import os
import statistics
import sys
from collections import defaultdict
from collections.abc import Callable

from nodes import seconds


def flushed(work: Callable[[], object]) -> float:
    """The seconds that the work takes until all it wrote is on the disk."""
    os.sync()
    return seconds(lambda: (work(), os.sync()))


class Figures:
    def __init__(self) -> None:
        self.runs: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))

    def add(self, work: str, who: str, value: float) -> None:
        self.runs[work][who].append(value)
        print(f"{work}: {who} {value:.3f}", file=sys.stderr)

    def show(self, targets: dict[str, dict[str, float]]) -> None:
        """The targets give, for each work and peer, the most that Angel's figure may be as a multiple of the peer's."""
        print("| work | Angel | peer | ratio | target |\n|---|---|---|---|---|")
        for work, runs in self.runs.items():
            medians = {who: statistics.median(values) for who, values in runs.items()}
            if (ours := medians.pop("Angel", None)) is None:
                continue
            for peer, theirs in medians.items():
                target = targets.get(work, {}).get(peer)
                verdict = "" if target is None else f"{target}: {'met' if ours / theirs <= target else 'missed'}"
                print(f"| {work} | {ours:.3g} | {peer} {theirs:.3g} | {ours / theirs:.2f} | {verdict} |")
