"""Measure platen and its peers side by side; docs/performance.md explains the method.

    bench.py BUILD_DIRECTORY [PART...]

The parts are engine, languages, http, attachment, batch, variety, latency and reload.
"""

import base64
import contextlib
import dataclasses
import json
import os
import random
import shutil
import statistics
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from batches import HEADERS, measure_batches, measure_variety
from in_process import HERE, Job, translations, workload
from languages import Race, race
from over_http import Command, Cost, costs_per_request, platen_command, serving
from reload import measure_reloading
from sameness import mail_meaning, meaning, require

WORKLOADS = ("welcome", "receipt", "report")
# MiniJinja 2.24, parsing the JSON and rendering, counted by callgrind.
MINIJINJA_INSTRUCTIONS = {"welcome": 67_800, "receipt": 480_000, "report": 13_280_000}

Row = tuple[str, dict[str, str]]


def row(label: str, figures: dict[str, float], form: str) -> Row:
    return label, {name: form.format(figure) for name, figure in figures.items()}


def medians(costs: dict[str, Cost]) -> dict[str, float]:
    return {name: cost.median() for name, cost in costs.items()}


def ratios(above: dict[str, Cost], below: dict[str, Cost]) -> dict[str, float]:
    return {name: cost.against(below[name]) for name, cost in above.items()}


def engine_rows(build: Path, scratch: Path) -> Iterator[Row]:
    program = build / "bench" / "engine"
    jobs = {name: workload(program, name) for name in WORKLOADS}
    times = {name: job.microseconds() for name, job in jobs.items()}
    counts = {name: float(job.instructions()) for name, job in jobs.items()}
    savings = {name: MINIJINJA_INSTRUCTIONS[name] / count for name, count in counts.items()}
    yield row("Engine, parse and render, µs", times, "{:.1f}")
    yield row("Engine, instructions", counts, "{:,.0f}")
    yield row("MiniJinja's instructions ÷ platen's", savings, "{:.1f}")
    scaling = {n: job.time_against(dataclasses.replace(job, threads=2)) for n, job in jobs.items()}
    yield row("Two threads' throughput ÷ one's", scaling, "{:.2f}")
    ceiling = {n: job.time_against(dataclasses.replace(job, copies=2)) for n, job in jobs.items()}
    yield row("Two processes', which share nothing, ÷ one's", ceiling, "{:.2f}")
    mails = {name: workload(program, name, "email").microseconds() for name in WORKLOADS[:2]}
    yield row("Engine, whole e-mail, µs", mails, "{:.1f}")

    for syntax in translations(program, "receipt"):
        own = {n: translations(program, n)[syntax].time_against(jobs[n]) for n in WORKLOADS[1:]}
        yield row(f"Time in {syntax} ÷ in Jinja", own, "{:.2f}")


def race_rows(language: str, peer: str, races: dict[str, Race]) -> Iterator[Row]:
    yield row(f"{language} in platen, µs", {n: r.own for n, r in races.items()}, "{:.1f}")
    yield row(f"In {peer}, µs", {n: r.peer for n, r in races.items()}, "{:,.0f}")
    yield row(f"{peer} ÷ platen", {n: r.ratio for n, r in races.items()}, "{:.1f}")


def language_rows(build: Path, scratch: Path) -> Iterator[Row]:
    platen, program = build / "platen", build / "bench" / "engine"
    for syntax, peer in (("handlebars", "handlebars.js"), ("liquid", "LiquidJS")):
        jobs = {name: translations(program, name)[syntax] for name in WORKLOADS[1:]}
        races = {name: race(platen, job, syntax, job.name) for name, job in jobs.items()}
        yield from race_rows(syntax.title(), peer, races)
    mail = Job(program, "receipt", HERE / "contexts" / "receipt.json", HERE / "mjml", "email")
    yield from race_rows("A mail in Handlebars and MJML", "handlebars.js + mjml",
                         {"receipt": race(platen, mail, "mjml", "receipt.mjml.hbs")})


def render_request(name: str) -> tuple[str, Path]:
    return f"/v1/render/{name}.html", HERE / "contexts" / f"{name}.json"


def floor_command(build: Path, reply: Path) -> Command:
    return lambda port: [build / "bench" / "floor", port, reply]


def http_rows(build: Path, scratch: Path) -> Iterator[Row]:
    templates, peers = HERE / "templates", HERE / "peers"
    envelope, fixed_reply = scratch / "email.json", scratch / "reply"
    envelope.write_bytes(
        b'{"template":"receipt","context":%b}' % render_request("receipt")[1].read_bytes()
    )
    commands: list[Command] = [
        lambda port: [sys.executable, peers / "starlette_server.py", port, templates],
        lambda port: ["node", peers / "fastify_server.cjs", port, templates],
        platen_command(build, templates),
    ]
    costs = {}
    with contextlib.ExitStack() as running:
        servers = [running.enter_context(serving(command)) for command in commands]
        for name in WORKLOADS:
            pages = [server.post(*render_request(name)) for server in servers]
            require(len({meaning(page.decode()) for page in pages}) == 1, f"{name} differs")
            fixed_reply.write_bytes(pages[-1])
            with serving(floor_command(build, fixed_reply)) as bare:
                costs[name] = costs_per_request([*servers, bare], *render_request(name))
        mailers = servers[1:]
        mails = [json.loads(server.post("/v1/email", envelope)) for server in mailers]
        require(len({mail_meaning(mail["html"]) for mail in mails}) == 1, "the e-mail differs")
        node_mail, own_mail = (
            {"receipt": cost} for cost in costs_per_request(mailers, "/v1/email", envelope)
        )
    python, node, own, floor = (dict(zip(costs, column)) for column in zip(*costs.values()))
    in_kernel = {name: statistics.median(cost.in_kernel) for name, cost in floor.items()}
    yield row("platen, server CPU per request, µs", medians(own), "{:.1f}")
    yield row("Bare libmicrohttpd, the same", medians(floor), "{:.1f}")
    yield row("Of that, in the kernel", in_kernel, "{:.1f}")
    yield row("Fastify + nunjucks, the same", medians(node), "{:.0f}")
    yield row("uvicorn + Starlette + Jinja2, the same", medians(python), "{:.0f}")

    better = {name: min(node[name], python[name], key=Cost.median) for name in WORKLOADS}
    yield row("The better peer ÷ platen", ratios(better, own), "{:.1f}")
    yield row("The better peer ÷ bare libmicrohttpd", ratios(better, floor), "{:.1f}")
    yield row("platen ÷ bare libmicrohttpd", ratios(own, floor), "{:.2f}")
    yield row("platen, /v1/email, µs", medians(own_mail), "{:.1f}")
    yield row("Fastify + nunjucks + css-inline + html-to-text, µs", medians(node_mail), "{:.0f}")
    yield row("That stack ÷ platen", ratios(node_mail, own_mail), "{:.1f}")


def attachment_rows(build: Path, scratch: Path) -> Iterator[Row]:
    """Bare libmicrohttpd reads the same request and sends the same reply, which is a plain copy."""
    content = base64.b64encode(random.Random(0).randbytes(1_000_000))
    mail = {"template": "receipt", "context": json.loads(render_request("receipt")[1].read_text()),
            "attachments": [{"filename": "invoice.pdf", "content": content.decode()}]}
    envelope, fixed_reply = scratch / "attached.json", scratch / "reply"
    with serving(platen_command(build, HERE / "templates")) as platen:
        for form, body in (("JSON", mail), ("MIME", mail | {"format": "mime", "headers": HEADERS})):
            envelope.write_text(json.dumps(body))
            reply = platen.post("/v1/email", envelope)
            require(content in reply.replace(b"\r\n", b""), "the attachment differs")
            fixed_reply.write_bytes(reply)
            with serving(floor_command(build, fixed_reply)) as bare:
                own, copy = costs_per_request([platen, bare], "/v1/email", envelope)
            yield row(f"With 1 MB attached, as {form}, µs", {"receipt": own.median()}, "{:,.0f}")
            yield row("That ÷ a plain copy", {"receipt": own.against(copy)}, "{:.2f}")


def batch_rows(build: Path, scratch: Path) -> Iterator[Row]:
    for label, figure, form in measure_batches(build):
        yield row(f"Starter receipt in a batch: {label}", {"receipt": figure}, form)


def variety_rows(build: Path, scratch: Path) -> Iterator[Row]:
    for label, figure, form in measure_variety(build, scratch / "different"):
        yield row(label, {"receipt": figure}, form)


def keep_editing(layout: Path, stop: threading.Event) -> None:
    original, edits = layout.read_text(), 0
    while not stop.wait(0.2):
        edits += 1
        layout.write_text(f"{{# {edits} #}}{original}")


def latency_rows(build: Path, scratch: Path) -> Iterator[Row]:
    """wrk has no rate limit, so many clients that pause between requests make half the peak."""
    pause_ms = 4
    templates = Path(shutil.copytree(HERE / "templates", scratch / "templates"))
    request = render_request("receipt")
    stop = threading.Event()
    editor = threading.Thread(target=keep_editing, args=(templates / "layout.html", stop))
    with serving(platen_command(build, templates)) as platen:
        peak = platen.load(*request, 3).per_second
        yield row("Peak on one core, requests/s", {"receipt": peak}, "{:,.0f}")
        yield row("Most memory resident, MiB", {"receipt": platen.resident_mebibytes()}, "{:.1f}")
        per_client = platen.load(*request, 1, 100, pause_ms).per_second / 100
        clients = round(peak / 2 / per_client)
        editor.start()
        try:
            runs = [platen.load(*request, 3, clients, pause_ms) for _ in range(3)]
        finally:
            stop.set()
            editor.join()
    rate = statistics.median(run.per_second for run in runs)
    p99 = statistics.median(run.p99_ms for run in runs)
    yield row("Paced load with 5 reloads/s, share of peak", {"receipt": rate / peak}, "{:.0%}")
    yield row("Its p99 latency, ms", {"receipt": p99}, "{:.2f}")


def reload_rows(build: Path, scratch: Path) -> Iterator[Row]:
    for label, figure, form in measure_reloading(build / "platen", scratch / "many"):
        yield row(f"With 1,000 templates: {label}", {"receipt": figure}, form)


def print_line(label: str, cells: list[str]) -> None:
    print(f"| {label:54} | {' | '.join(cell.rjust(9) for cell in cells)} |", flush=True)


def main() -> None:
    parts = {"engine": engine_rows, "languages": language_rows, "http": http_rows,
             "attachment": attachment_rows, "batch": batch_rows, "variety": variety_rows,
             "latency": latency_rows, "reload": reload_rows}
    if unknown := set(sys.argv[2:]) - set(parts):
        sys.exit(f"there is no part '{min(unknown)}'; choose from: {' '.join(parts)}")
    build = Path(sys.argv[1]).resolve()
    os.environ["NODE_ENV"] = "production"
    print_line("", list(WORKLOADS))
    print_line("-" * 54, ["-" * 8 + ":"] * len(WORKLOADS))
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[2:] or parts:
            for label, cells in parts[part](build, Path(scratch)):
                print_line(label, [cells.get(name, "") for name in WORKLOADS])


if __name__ == "__main__":
    main()
