"""Replays one field set's synthesis on a simulated network, with SimGrid's SMPI.

A simulated process stands for the field set's ranks on one node, and gets their share of its link.
The other field sets do the same at the same time. The fabric beyond the nodes does not block.
SimGrid's time grows as the fourth power of the processes, so beyond 128 neighbours are pooled.
"""

import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from common import Record

FLOPS = 1e9  # of a simulated host, which only turns seconds into SimGrid's unit of work
MESSAGE_SECONDS = 1e-6  # of the calling thread, to send one message and receive one


@dataclass(frozen=True)
class Rates:
    """Seconds on one core: for a unit of the cost model, and for a byte that is moved."""

    orders: float
    rings: float
    packing: float
    copying: float  # by MPI through shared memory, which only one thread does


@dataclass(frozen=True)
class Cluster:
    ranks_on_node: int
    threads: int
    link: float  # bytes a second, for a node and each way
    latency: float


def staging_seconds(pattern: Record, rates: Rates, cluster: Cluster) -> float:
    """The way into and out of the field sets, which nothing overlaps."""
    sets, on_node = pattern["field_sets"], cluster.ranks_on_node
    if sets == 1:
        return 0
    # The share of a rank's peers that are on other nodes, over all ways that a set can straddle.
    pairs = [(i, j) for i in range(sets) for j in range(sets) if i != j]
    starts = [sets * k for k in range(on_node)]
    away = sum((s + i) // on_node != (s + j) // on_node for s in starts for i, j in pairs)
    share = away / len(pairs) / len(starts)
    moving = max(share * on_node / cluster.link, (1 - share) * rates.copying)
    return float(pattern["staged_bytes"] * (rates.packing / cluster.threads + moving))


def neighbours(pattern: Record, cluster: Cluster) -> list[range]:
    """The order sets of each process."""
    count, size = len(pattern["sets"]), max(cluster.ranks_on_node // pattern["field_sets"], 1)
    size *= math.ceil(count / size / 128)
    return [range(first, min(first + size, count)) for first in range(0, count, size)]


def actions(rank: int, pattern: Record, rates: Rates, cluster: Cluster) -> Iterator[str]:
    """As the library takes its batches: each travels while the next and the last are computed."""
    sets, batches = pattern["sets"], pattern["batches"]
    series = pattern["set_series"] / batches
    nodes = neighbours(pattern, cluster)
    own = nodes[rank]

    def size(sources: range, targets: range) -> int:
        total: float = series * sum(sets[s]["bytes"][t] for s in sources for t in targets)
        return round(total)

    peers = [(rank + step) % len(nodes) for step in range(1, len(nodes))]
    pairs = [(peer, rank) for peer in reversed(peers)] + [(rank, peer) for peer in peers]
    messages = [(s, t, total) for s, t in pairs if (total := size(nodes[s], nodes[t])) > 0]

    on_orders = series * max(sets[s]["orders"] for s in own) * rates.orders / cluster.threads
    on_orders += MESSAGE_SECONDS * (len(sets) - 1)
    # Within a node, the receiver copies.
    on_rings = staging_seconds(pattern, rates, cluster) / batches + max(
        series * sets[s]["rings"] * rates.rings / cluster.threads
        + rates.copying * size(own, range(s, s + 1))
        for s in own
    )

    yield from ("init", "allreduce 248 0")
    for batch in range(batches + 1):
        if batch < batches:
            yield f"compute {on_orders * FLOPS}"
            yield from (f"irecv {s} {batch} {n}" for s, t, n in messages if t == rank)
            yield from (f"isend {t} {batch} {n}" for s, t, n in messages if s == rank)
        if batch > 0:
            yield from (f"wait {source} {target} {batch - 1}" for source, target, _ in messages)
            yield f"compute {on_rings * FLOPS}"
    yield from ("allreduce 248 0", "finalize")


def simulate(pattern: Record, rates: Rates, cluster: Cluster, resolution: float) -> float:
    """Predicted seconds. Events within `resolution` seconds are merged, which saves much time."""
    nodes = neighbours(pattern, cluster)
    ranks = len(nodes)
    link = cluster.link * len(nodes[0]) / cluster.ranks_on_node
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rank in range(ranks):
            lines = (f"{rank} {action}\n" for action in actions(rank, pattern, rates, cluster))
            (folder / f"{rank}.txt").write_text("".join(lines))
        (folder / "traces").write_text("".join(f"{rank}.txt\n" for rank in range(ranks)))
        (folder / "hosts").write_text("".join(f"rank{rank}\n" for rank in range(ranks)))
        (folder / "cluster.xml").write_text(
            '<?xml version="1.0"?>\n<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">\n'
            f'<platform version="4.1"><cluster id="all" prefix="rank" suffix=""'
            f' radical="0-{ranks - 1}" speed="{FLOPS}f" lat="{cluster.latency / 2}s"'
            f' bw="{link}Bps"/></platform>\n'
        )
        settings = ["model:CM02", "crosstraffic:0", "TCP-gamma:0"]
        line = ["smpirun", "-np", str(ranks), "-platform", "cluster.xml", "-hostfile", "hosts"]
        line += ["-replay", "traces", f"--cfg=surf/precision:{resolution}"]
        line += [f"--cfg=network/{setting}" for setting in settings]
        done = subprocess.run(line, cwd=folder, capture_output=True, text=True)
    found = re.search(r"Simulation time ([\d.]+)", done.stderr)
    if done.returncode != 0 or not found:
        sys.exit(f"SimGrid failed:\n{done.stderr[-2000:]}")
    return float(found[1])
