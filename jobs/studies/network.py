"""Replays a model's step on a simulated network, with SimGrid's SMPI.

A node has two simulated processes. One computes for as long as the node's slowest rank, and
receives. The other is its network card, which sends one exchange after another. A message is all
that the ranks of all field sets on one node send to another node. The fabric does not block.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from common import Record

FLOPS = 1e9  # of a simulated host, which only turns seconds into SimGrid's unit of work
MESSAGE_SECONDS = 1e-6  # of the calling thread, to send one message and receive one
MOST_PEERS = 32
CALLS = ("synthesis", "analysis")

Bytes = NDArray[np.float64]  # from each node to each


@dataclass(frozen=True)
class Cluster:
    ranks_on_node: int
    threads: int
    link: float  # bytes a second, for a node and each way
    latency: float


@dataclass(frozen=True)
class Compute:
    seconds: list[float]  # on each node


@dataclass(frozen=True, eq=False)
class Start:
    exchange: Bytes


@dataclass(frozen=True)
class Finish:
    start: Start


Event = Compute | Start | Finish


def between_nodes(matrix: list[list[int]]) -> Bytes:
    away = np.array(matrix, dtype=float)
    np.fill_diagonal(away, 0)
    return away


class Batch:
    """Its events, for a synthesis. Analysis sends the same bytes the other way."""

    def __init__(self, load: Record, call: str) -> None:
        cells, points = between_nodes(load["cells"]), between_nodes(load["points"])
        self.cells = Start(cells if call == "synthesis" else cells.T)
        self.points = Start(points if call == "synthesis" else points.T)
        self.orders = Compute([s + MESSAGE_SECONDS * load["peers"] for s in load["orders"]])
        self.rings = Compute(load["rings"])
        self.copies = Compute(load["copies"])


def synthesis(batches: list[Batch]) -> Iterator[Event]:
    """As Transform::to_grid: cells travel one batch ahead of the FFTs, and points one behind."""
    for turn in range(len(batches) + 1):
        if turn < len(batches):
            yield from (batches[turn].orders, batches[turn].cells)
        if turn > 0:
            last = batches[turn - 1]
            yield from (Finish(last.cells), last.rings, last.points)
        if turn > 1:
            yield from (Finish(batches[turn - 2].points), batches[turn - 2].copies)
    yield from (Finish(batches[-1].points), batches[-1].copies)


def analysis(batches: list[Batch]) -> Iterator[Event]:
    yield from (batches[0].copies, batches[0].points)
    for turn in range(len(batches) + 1):
        if turn + 1 < len(batches):
            yield from (batches[turn + 1].copies, batches[turn + 1].points)
        if turn < len(batches):
            yield from (Finish(batches[turn].points), batches[turn].rings, batches[turn].cells)
        if turn > 0:
            yield from (Finish(batches[turn - 1].cells), batches[turn - 1].orders)


def calls_of(pattern: Record) -> list[list[Event]]:
    """With one batch, these are two blocking transpositions in each direction."""
    return [
        list(schedule([Batch(load, call) for load in pattern[call]]))
        for call, schedule in zip(CALLS, (synthesis, analysis), strict=True)
    ]


def link_seconds(pattern: Record, cluster: Cluster) -> tuple[float, float]:
    """What the busiest link needs for the step's bytes, and what the mean one needs."""
    busiest = mean = 0.0
    for events in calls_of(pattern):
        total = np.sum([event.exchange for event in events if isinstance(event, Start)], axis=0)
        busiest += max(total.sum(axis=0).max(), total.sum(axis=1).max())
        mean += total.sum() / len(total)
    return busiest / cluster.link, mean / cluster.link


def thinned(exchange: Bytes) -> Bytes:
    """Fewer and longer messages that load each link as before, since SimGrid is slow on many."""
    nodes = len(exchange)
    if np.count_nonzero(exchange) <= 2 * MOST_PEERS * nodes:
        return exchange
    steps = np.linspace(1, nodes - 1, MOST_PEERS).round()
    few: Bytes = exchange * np.isin((np.arange(nodes) - np.arange(nodes)[:, None]) % nodes, steps)
    for axis in (0, 1) * 20:
        few *= exchange.sum(axis, keepdims=True) / np.maximum(few.sum(axis, keepdims=True), 1)
    return few


def traces(calls: list[list[Event]], nodes: int) -> list[list[str]]:
    """Of each node's cores, and then of each one's card. A message of one byte is a signal."""
    lines = [["init"] for _ in range(2 * nodes)]
    started: dict[Start, tuple[int, Bytes]] = {}
    for events in calls:
        for trace in lines:
            trace.append("allreduce 248 0")
        for event in events:
            if isinstance(event, Start):
                started[event] = len(started), thinned(event.exchange)
            for node, card in enumerate(range(nodes, 2 * nodes)):
                if isinstance(event, Compute):
                    lines[node].append(f"compute {event.seconds[node] * FLOPS}")
                    continue
                tag, sizes = started[event if isinstance(event, Start) else event.start]
                incoming = [(nodes + s, round(n)) for s, n in enumerate(sizes[:, node]) if n > 1]
                if isinstance(event, Finish):
                    lines[node] += [f"wait {source} {node} {tag}" for source, _ in incoming]
                    lines[node].append(f"recv {card} {tag} 1")
                    continue
                lines[node] += [f"irecv {source} {tag} {n}" for source, n in incoming]
                lines[node].append(f"send {card} {tag} 1")
                sends = [f"isend {t} {tag} {round(n)}" for t, n in enumerate(sizes[node]) if n > 1]
                lines[card] += [f"recv {node} {tag} 1", *sends, "waitall", f"send {node} {tag} 1"]
    return [[*trace, "allreduce 248 0", "finalize"] for trace in lines]


def simulate(pattern: Record, cluster: Cluster) -> float:
    """Predicted seconds for a synthesis and an analysis."""
    nodes = len(pattern["synthesis"][0]["orders"])
    # Events this close are merged, which saves much time.
    resolution = max(link_seconds(pattern, cluster)[0] / 20000, 1e-7)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rank, trace in enumerate(traces(calls_of(pattern), nodes)):
            (folder / f"{rank}.txt").write_text("".join(f"{rank} {line}\n" for line in trace))
        (folder / "traces").write_text("".join(f"{rank}.txt\n" for rank in range(2 * nodes)))
        (folder / "hosts").write_text("".join(f"node{node}\n" for node in range(nodes)) * 2)
        (folder / "cluster.xml").write_text(
            '<?xml version="1.0"?>\n<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">\n'
            f'<platform version="4.1"><cluster id="all" prefix="node" suffix=""'
            f' radical="0-{nodes - 1}" speed="{FLOPS}f" lat="{cluster.latency / 2}s"'
            f' bw="{cluster.link}Bps" loopback_bw="1e12Bps" loopback_lat="0s"/></platform>\n'
        )
        settings = ["network/model:CM02", "network/crosstraffic:0", "network/TCP-gamma:0"]
        settings += [f"surf/precision:{resolution}", "smpi/send-is-detached-thresh:2"]
        line = ["smpirun", "-np", str(2 * nodes), "-platform", "cluster.xml", "-hostfile", "hosts"]
        line += ["-replay", "traces", *(f"--cfg={setting}" for setting in settings)]
        done = subprocess.run(line, cwd=folder, capture_output=True, text=True)
    found = re.search(r"Simulation time ([\d.]+)", done.stderr)
    if done.returncode != 0 or not found:
        sys.exit(f"SimGrid failed:\n{done.stderr[-2000:]}")
    return float(found[1])
