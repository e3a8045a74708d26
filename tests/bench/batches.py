"""Finished mails as the lines of one batch: their instructions, their rate and their scaling."""

import json
import shutil
import socket
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from in_process import CALLGRIND, HERE, counted_instructions
from over_http import CORES, Server, platen_command, serving
from sameness import require

# The first release's starter set never changes, so its figures stay comparable.
STARTER_SET = HERE.parent / "releases" / "674eb3a" / "templates"
HEADERS = {"From": "Larkspur <billing@larkspur.example>", "To": "zoe@example.org"}
COUNTED_LINES = (100, 400)
TIMED_LINES = 10_000
DIFFERENT_MAILS = 250
RUNS = 7


def receipt_line(form: str, template: str = "receipt", repeats: int = 1) -> bytes:
    """`repeats` makes the order that many times as long."""
    context = json.loads((STARTER_SET / "receipt.sample.json").read_text())
    context["order"]["lines"] *= repeats
    line = {"id": 1, "kind": "email", "template": template, "locale": "de",
            "timezone": "Europe/Berlin", "format": form, "context": context}
    if form == "mime":
        line["headers"] = HEADERS
    return json.dumps(line, ensure_ascii=False).encode() + b"\n"


class Batch:
    """Some lines, sent over and over up to `count`, to a server that has been seen to answer."""

    def __init__(self, server: Server, lines: list[bytes], count: int) -> None:
        replies = server.post("/v1/batch", b"".join(lines)).splitlines()
        statuses = [json.loads(reply)["status"] for reply in replies]
        require(statuses == [200] * len(lines), "a line of the batch failed")
        self.server = server
        self.count = count
        self.body = b"".join(lines[number % len(lines)] for number in range(count))
        self.least_reply_size = count * min(map(len, replies))

    def seconds_per_line(self) -> float:
        """From the first byte sent to the last one received. The reader only counts bytes."""
        head = b"POST /v1/batch HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
        request = b"%bContent-Length: %d\r\n\r\n%b" % (head, len(self.body), self.body)
        room, received = bytearray(1 << 20), 0
        with socket.create_connection(("127.0.0.1", self.server.port)) as client:
            start = time.perf_counter()
            client.sendall(request)
            while size := client.recv_into(room):
                received += size
            elapsed = time.perf_counter() - start
        require(received >= self.least_reply_size, "the batch's reply is too short")
        return elapsed / self.count


def take_turns(first: Batch, second: Batch) -> tuple[float, float, float]:
    """The median seconds for a line of each, and the median of the first's over the second's."""
    turns = [(first.seconds_per_line(), second.seconds_per_line()) for _ in range(RUNS)]
    return (statistics.median(one for one, _ in turns), statistics.median(two for _, two in turns),
            statistics.median(one / two for one, two in turns))


def count_all(build: Path, form: str, line_count: int) -> int:
    platen = platen_command(build, STARTER_SET)
    with tempfile.NamedTemporaryFile() as profile:
        tool = [*CALLGRIND, f"--callgrind-out-file={profile.name}"]
        with serving(lambda port: [*tool, *platen(port)]) as server:
            Batch(server, [receipt_line(form)], line_count).seconds_per_line()
        return counted_instructions(Path(profile.name))


def instructions_per_line(build: Path, form: str) -> float:
    """The difference of two runs of the whole daemon, which leaves start-up and first uses out."""
    few, many = COUNTED_LINES
    return (count_all(build, form, many) - count_all(build, form, few)) / (many - few)


def write_different_mails(directory: Path) -> list[str]:
    """Copies of the receipt, each with a layout and a stylesheet that no other has."""
    shutil.copytree(STARTER_SET, directory)
    names = [f"mail{number}" for number in range(DIFFERENT_MAILS)]
    for number, name in enumerate(names):
        for original, copy, addition in [
            ("receipt.html", f"{name}.html", ""),
            ("receipt.subject.txt", f"{name}.subject.txt", ""),
            ("shared/layout.html", f"shared/{name}.html", ""),
            ("shared/styles.css", f"shared/{name}.css", f".wordmark {{ color: #{number:06x} }}\n"),
        ]:
            source = (STARTER_SET / original).read_text()
            source = source.replace("shared/layout.html", f"shared/{name}.html")
            source = source.replace("shared/styles.css", f"shared/{name}.css")
            (directory / copy).write_text(source + addition)
    return names


def measure_batches(build: Path) -> Iterator[tuple[str, float, str]]:
    """Yields a label, a figure and its format."""
    for form in ("json", "mime"):
        yield f"instructions as {form.upper()}", instructions_per_line(build, form), "{:,.0f}"
    platen = platen_command(build, STARTER_SET)
    with serving(platen) as narrow, serving(platen, CORES[:2]) as wide:
        for form in ("json", "mime"):
            lines = [receipt_line(form)]
            _, seconds, gain = take_turns(Batch(narrow, lines, TIMED_LINES),
                                          Batch(wide, lines, TIMED_LINES))
            yield f"{form.upper()}, two cores ÷ one", gain, "{:.2f}"
            yield f"{form.upper()} mails/s on two cores", 1 / seconds, "{:,.0f}"


def measure_variety(build: Path, directory: Path) -> Iterator[tuple[str, float, str]]:
    lines = [receipt_line("json", name, repeats=6) for name in write_different_mails(directory)]
    with serving(platen_command(build, directory)) as server:
        size = len(json.loads(server.post("/v1/batch", lines[0]))["html"].encode())
        _, seconds, ratio = take_turns(Batch(server, lines, TIMED_LINES // 2),
                                       Batch(server, lines[:1], TIMED_LINES // 2))
    yield f"One mail of {size / 1000:.0f} KB repeated, µs", seconds * 1e6, "{:.1f}"
    yield f"{DIFFERENT_MAILS} different ones in turn ÷ that", ratio, "{:.2f}"
