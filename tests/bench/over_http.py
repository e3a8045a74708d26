"""Servers on loopback, and the load that wrk puts on them."""

import contextlib
import os
import re
import socket
import statistics
import subprocess
import time
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
CORES = sorted(os.sched_getaffinity(0))
CONNECTIONS = 16
WARM_UP_SECONDS = 3
SECONDS = 1
RUNS = 5

Command = Callable[[int], list[object]]


@dataclass
class Load:
    requests: int
    per_second: float
    p99_ms: float


@dataclass
class Cost:
    """Microseconds of processor time for one request, from each of several runs."""

    totals: list[float] = field(default_factory=list)
    in_kernel: list[float] = field(default_factory=list)

    def median(self) -> float:
        return statistics.median(self.totals)

    def against(self, other: "Cost") -> float:
        """Run by run, since neighbouring runs met the machine at about the same speed."""
        return statistics.median(own / theirs for own, theirs in zip(self.totals, other.totals))


@dataclass
class Server:
    process: subprocess.Popen[bytes]
    port: int

    def url(self, path: str) -> str:
        return f"http://127.0.0.1:{self.port}{path}"

    def post(self, path: str, body: Path | bytes) -> bytes:
        content = body.read_bytes() if isinstance(body, Path) else body
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(self.url(path), content, headers)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=60) as reply:
            return bytes(reply.read())

    def load(self, path: str, body: Path, seconds: int, connections: int = CONNECTIONS,
             pause_ms: int = 0) -> Load:
        command = ["taskset", "-c", str(CORES[-1]), "wrk", "-t1", f"-c{connections}",
                   f"-d{seconds}s", "-s", str(HERE / "post.lua"), self.url(path)]
        settings = {**os.environ, "BODY": str(body), "PAUSE_MS": str(pause_ms)}
        report = subprocess.check_output(command, env=settings, text=True)
        requests, failures, microseconds, p99 = map(float, report.splitlines()[-1].split())
        if failures:
            raise RuntimeError(f"{failures:.0f} requests to {path} failed")
        return Load(int(requests), requests / microseconds * 1e6, p99 / 1e3)

    def processor_seconds(self) -> tuple[float, float]:
        """User and system time of all threads."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        ticks_per_second = os.sysconf("SC_CLK_TCK")
        return int(fields[11]) / ticks_per_second, int(fields[12]) / ticks_per_second

    def resident_mebibytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024

    def add_run(self, cost: Cost, path: str, body: Path) -> None:
        before = self.processor_seconds()
        requests = self.load(path, body, SECONDS).requests
        user, system = (now - then for now, then in zip(self.processor_seconds(), before))
        cost.totals.append((user + system) / requests * 1e6)
        cost.in_kernel.append(system / requests * 1e6)


def costs_per_request(servers: list[Server], path: str, body: Path) -> list[Cost]:
    """The servers take turns, so that a machine whose speed drifts slows all alike."""
    costs = [Cost() for _ in servers]
    for server in servers:
        server.load(path, body, WARM_UP_SECONDS)
    for _ in range(RUNS):
        for server, cost in zip(servers, costs):
            server.add_run(cost, path, body)
    return costs


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def platen_command(build: Path, templates: Path) -> Command:
    return lambda port: [build / "platen", "serve", f"--templates={templates}",
                         f"--listen=127.0.0.1:{port}"]


@contextlib.contextmanager
def serving(command: Command, cores: Sequence[int] = CORES[:1]) -> Iterator[Server]:
    """Run command(port) on the first core, unless given others; wrk gets the last."""
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        port = reserved.getsockname()[1]
    words = ["taskset", "-c", ",".join(map(str, cores)), *map(str, command(port))]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        try:
            deadline = time.monotonic() + 30
            while not is_listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"this did not start: {' '.join(words)}")
                time.sleep(0.05)
            yield Server(process, port)
        finally:
            process.terminate()
