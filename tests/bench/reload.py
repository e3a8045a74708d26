"""Start-up, reload and idle cost over a directory of many templates."""

import http.client
import re
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

WORKLOADS = Path(__file__).parent / "templates"
TEMPLATES = 1000
ROUNDS = 9
IDLE_SECONDS = 10


def fill(directory: Path, count: int) -> None:
    """Write distinct copies of the receipt, 50 to a folder."""
    shutil.copytree(WORKLOADS, directory)
    receipt = (WORKLOADS / "receipt.html").read_text()
    for number in range(count):
        path = directory / f"team{number // 50}/receipt{number}.html"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"{receipt}{{# {number} #}}")
    (directory / "probe.txt").write_text("start")


class Daemon:
    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        assert self.process.stderr
        listening = next(line for line in self.process.stderr if "listening on" in line)
        port = int(re.findall(r"127\.0\.0\.1:(\d+)", listening)[0])
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=10)

    def probe(self) -> str | None:
        self.connection.request("POST", "/v1/render/probe.txt", "{}")
        reply = self.connection.getresponse()
        text = reply.read().decode()
        return text if reply.status == 200 else None

    def processor_seconds(self) -> float:
        threads = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def resident_mebibytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1024

    def stop(self) -> None:
        self.connection.close()
        self.process.terminate()
        self.process.communicate()


def time_change(daemon: Daemon, change: Callable[[], object], wanted: str | None) -> float:
    start = time.monotonic()
    change()
    while daemon.probe() != wanted:
        if time.monotonic() - start > 10:
            raise TimeoutError("the change did not show")
        time.sleep(0.001)
    return time.monotonic() - start


def time_start(command: list[str]) -> float:
    start = time.monotonic()
    daemon = Daemon(command)
    daemon.probe()
    elapsed = time.monotonic() - start
    daemon.stop()
    return elapsed


def median_ms(seconds: list[float]) -> float:
    return statistics.median(seconds) * 1e3


def measure_reloading(platen: Path, directory: Path) -> Iterator[tuple[str, float, str]]:
    """Yields a label, a figure and its format."""
    fill(directory, TEMPLATES)
    probe = directory / "probe.txt"
    command = [str(platen), "serve", f"--templates={directory}", "--listen=127.0.0.1:0"]
    yield "ready, ms", median_ms([time_start(command) for _ in range(ROUNDS)]), "{:.0f}"
    daemon = Daemon(command)
    try:
        edits, deletions = [], []
        for text in map(str, range(ROUNDS)):
            time.sleep(0.1)
            edits.append(time_change(daemon, lambda: probe.write_text(text), text))
            deletions.append(time_change(daemon, probe.unlink, None))
        yield "a written file is live, ms", median_ms(edits), "{:.0f}"
        yield "a deleted file is gone, ms", median_ms(deletions), "{:.0f}"
        time.sleep(2)
        before = daemon.processor_seconds()
        time.sleep(IDLE_SECONDS)
        idle = (daemon.processor_seconds() - before) / IDLE_SECONDS
        yield "idle, share of a core", idle, "{:.2%}"
        yield "memory resident, MiB", daemon.resident_mebibytes(), "{:.0f}"
    finally:
        daemon.stop()
