"""Renders cases with platen: many through one daemon, or one through the command line."""

from __future__ import annotations

import contextlib
import http.client
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from generator.samples import FOLDER
from case_files import Case

PATIENCE = 60
TEMPLATE_FAULTS = ("undefined_value", "render_failed", "limit_exceeded", "template_broken")


@dataclass(frozen=True)
class Outcome:
    kind: str  # "output", "error" for a fault in the template, or "crash"
    text: str

    def agrees_with(self, other: Outcome) -> bool:
        """Messages are platen's own, so any error is as good as another."""
        return self == other or self.kind == other.kind == "error"


class DaemonFailed(Exception):
    pass


def environment() -> dict[str, str]:
    # By default a sanitizer exits with 1, which looks like a fault in a template.
    kept = {key: value for key, value in os.environ.items() if not key.startswith("PLATEN_")}
    return {**kept, "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"}


@contextlib.contextmanager
def flags_for(files: dict[str, str], options: dict[str, Any]) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as scratch:
        for name, source in files.items():
            path = Path(scratch, "templates", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(source.encode())
        Path(scratch, "settings.json").write_text(json.dumps(options))
        yield [f"--templates={scratch}/templates", f"--config={scratch}/settings.json"]


def render_one(platen: str, case: Case) -> Outcome:
    with flags_for(case["files"], case["options"]) as flags:
        run = subprocess.run(
            [platen, "render", case["template"], "--context=-", *flags], timeout=PATIENCE,
            input=json.dumps(case["context"]).encode(), capture_output=True, env=environment(),
        )
    if run.returncode == 0:
        return Outcome("output", run.stdout.decode(errors="surrogateescape"))
    return Outcome("error" if run.returncode == 1 else "crash", run.stderr.decode(errors="replace"))


def wait_for_port(daemon: subprocess.Popen[bytes]) -> int:
    for line in daemon.stdout or ():
        if found := re.search(rb"listening on \S+:(\d+)", line):
            return int(found[1])
    raise DaemonFailed("it never listened")


def post_batch(platen: str, flags: list[str], envelopes: list[dict[str, Any]]) -> bytes:
    command = [platen, "serve", "--listen=127.0.0.1:0", "--watch=off", "--threads=1", *flags]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=environment()
    ) as daemon:
        try:
            connection = http.client.HTTPConnection("127.0.0.1", wait_for_port(daemon), PATIENCE)
            with contextlib.closing(connection):
                connection.request("POST", "/v1/batch", "\n".join(map(json.dumps, envelopes)))
                reply = connection.getresponse().read()
            daemon.terminate()
            log = daemon.communicate(timeout=PATIENCE)[0]
        except (OSError, http.client.HTTPException, subprocess.TimeoutExpired) as error:
            raise DaemonFailed(str(error)) from error
        finally:
            daemon.kill()
    if daemon.returncode != 0:
        raise DaemonFailed(f"status {daemon.returncode}: {log[-2000:].decode(errors='replace')}")
    return reply


def outcome_of(reply: dict[str, Any]) -> Outcome:
    if reply["status"] == 200:
        return Outcome("output", reply["output"])
    problem = reply["error"]
    return Outcome("error" if problem["code"] in TEMPLATE_FAULTS else "crash", problem["detail"])


def render_many(platen: str, cases: list[Case]) -> list[Outcome]:
    """The cases' options may differ only in "undefined"."""
    files: dict[str, str] = {}
    envelopes = []
    for number, case in enumerate(cases):
        for name, source in case["files"].items():
            files[name.replace(FOLDER, f"{number}/")] = source.replace(FOLDER, f"{number}/")
        envelopes.append({
            "template": case["template"].replace(FOLDER, f"{number}/"),
            "context": case["context"],
            "undefined": case["options"]["undefined"],
        })
    with flags_for(files, cases[0]["options"]) as flags:
        lines = post_batch(platen, flags, envelopes).splitlines()
    if len(lines) != len(cases):
        raise DaemonFailed(f"{len(lines)} replies to {len(cases)} requests")
    return [outcome_of(json.loads(line)) for line in lines]
