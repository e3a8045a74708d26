"""Handlebars, Liquid and MJML: the engine beside the JavaScript programs for the same templates."""

import json
import os
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from in_process import HERE, RUN_SECONDS, RUNS, Job
from sameness import mail_meaning, meaning, require

WARM_UP_SECONDS = 2.0


@dataclass
class Race:
    """Median microseconds for one round, and the median of the turns' ratios."""

    own: float
    peer: float
    ratio: float


def require_same_output(platen: Path, job: Job, peer_output: str) -> None:
    command = [str(platen), job.mode, job.name, f"--templates={job.directory}",
               f"--context={job.context}"]
    output = subprocess.check_output(command, text=True)
    if job.mode == "email":
        same = mail_meaning(json.loads(output)["html"]) == mail_meaning(peer_output)
    else:
        same = meaning(output) == meaning(peer_output)
    require(same, f"{job.name} of {job.directory.name} differs")


def race(platen: Path, job: Job, engine: str, template: str) -> Race:
    """The two take turns on one core. `engine` is one that peers/engines.cjs knows."""
    words = ["taskset", "-c", min(os.sched_getaffinity(0)), "node", HERE / "peers" / "engines.cjs",
             engine, job.directory / template, job.context]
    with subprocess.Popen([*map(str, words)], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as node:
        def time_peer(seconds: float) -> float:
            assert node.stdin and node.stdout
            print(seconds, file=node.stdin, flush=True)
            return float(node.stdout.readline())

        assert node.stdout
        require_same_output(platen, job, json.loads(node.stdout.readline()))
        time_peer(WARM_UP_SECONDS)
        rounds = job.rounds_per_run()
        turns = [(job.time_once(rounds), time_peer(RUN_SECONDS)) for _ in range(RUNS)]
    return Race(statistics.median(own for own, _ in turns),
                statistics.median(peer for _, peer in turns),
                statistics.median(peer / own for own, peer in turns))
