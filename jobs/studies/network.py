"""Replays one field set's synthesis on a simulated network, with SimGrid's SMPI.

The other field sets do the same at the same time, so each rank gets its share of its node's link.
The fabric beyond the nodes is taken not to block.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from common import Record

FLOPS = 1e9  # of a simulated host, which only turns seconds into SimGrid's unit of work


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


def actions(rank: int, pattern: Record, rates: Rates, cluster: Cluster) -> Iterator[str]:
    """As the library takes its batches: each travels while the next and the last are computed."""
    sets, batches = pattern["sets"], pattern["batches"]
    series = pattern["set_series"] / batches
    peers = [(rank + step) % len(sets) for step in range(1, len(sets))]
    sizes = {(rank, p): round(series * sets[rank]["bytes"][p]) for p in peers}
    sizes |= {(p, rank): round(series * sets[p]["bytes"][rank]) for p in reversed(peers)}
    messages = [(source, target, size) for (source, target), size in sizes.items() if size > 0]

    on_orders = series * sets[rank]["orders"] * rates.orders / cluster.threads
    on_rings = series * sets[rank]["rings"] * rates.rings / cluster.threads
    on_rings += staging_seconds(pattern, rates, cluster) / batches
    if len(sets) * pattern["field_sets"] <= cluster.ranks_on_node:
        # There is no network, and the receiver copies.
        on_rings += rates.copying * sum(size for _, target, size in messages if target == rank)
        messages = [(source, target, 1) for source, target, _ in messages]

    yield from ("init", "allreduce 248 0")
    for batch in range(batches + 1):
        if batch < batches:
            yield f"compute {on_orders * FLOPS}"
            yield from (f"irecv {s} {batch} {size}" for s, t, size in messages if t == rank)
            yield from (f"isend {t} {batch} {size}" for s, t, size in messages if s == rank)
        if batch > 0:
            yield from (f"wait {source} {target} {batch - 1}" for source, target, _ in messages)
            yield f"compute {on_rings * FLOPS}"
    yield from ("allreduce 248 0", "finalize")


def simulate(pattern: Record, rates: Rates, cluster: Cluster, resolution: float) -> float:
    """Predicted seconds. Events within `resolution` seconds are merged, which saves much time."""
    ranks = len(pattern["sets"])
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
            f' bw="{cluster.link / cluster.ranks_on_node}Bps"/></platform>\n'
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
