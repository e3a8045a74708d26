"""The engine alone: time and instructions from JSON text to output."""

import os
import re
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
RUNS = 15
RUN_SECONDS = 0.1
CALLGRIND = ["valgrind", "--tool=callgrind"]


def counted_instructions(profile: Path) -> int:
    return int(re.findall(r"^totals: (\d+)", profile.read_text(), re.M)[0])


@dataclass
class Job:
    program: Path
    name: str
    context: Path
    directory: Path = HERE / "templates"
    mode: str = "render"
    threads: int = 1
    copies: int = 1  # of the process, running side by side

    def command(self, rounds: int) -> list[str]:
        files = sorted(path.name for path in self.directory.iterdir())
        words = [self.program, self.mode, self.name, self.context, rounds, self.threads]
        return [*map(str, words), str(self.directory), *files]

    def time_once(self, rounds: int) -> float:
        # Virtual cores can differ in speed, so every run starts from the same one.
        cores = sorted(os.sched_getaffinity(0))[: self.threads * self.copies]
        pinned = ["taskset", "-c", ",".join(map(str, cores)), *self.command(rounds)]
        with ThreadPoolExecutor(self.copies) as pool:
            times = pool.map(subprocess.check_output, [pinned] * self.copies)
            return max(map(float, times)) / self.copies

    def rounds_per_run(self) -> int:
        return int(RUN_SECONDS * 1e6 / self.time_once(200)) + 1

    def microseconds(self) -> float:
        rounds = self.rounds_per_run()
        return statistics.median(self.time_once(rounds) for _ in range(RUNS))

    def time_against(self, other: "Job") -> float:
        """Runs alternate, so that a machine whose speed drifts slows both alike."""
        rounds = self.rounds_per_run()
        return statistics.median(
            self.time_once(rounds) / other.time_once(rounds) for _ in range(RUNS)
        )

    def count_all(self, rounds: int) -> int:
        with tempfile.NamedTemporaryFile() as profile:
            tool = [*CALLGRIND, f"--callgrind-out-file={profile.name}"]
            subprocess.run([*tool, *self.command(rounds)], capture_output=True, check=True)
            return counted_instructions(Path(profile.name))

    def instructions(self) -> int:
        """The difference of two runs, which leaves start-up and the first rounds out."""
        return (self.count_all(110) - self.count_all(10)) // 100


def workload(program: Path, name: str, mode: str = "render") -> Job:
    template = name if mode == "email" else f"{name}.html"
    return Job(program, template, HERE / "contexts" / f"{name}.json", mode=mode)


def translations(program: Path, name: str) -> dict[str, Job]:
    """The workload in each other syntax, with its own context if the syntax needs one."""
    jobs = {}
    for template in sorted(HERE.glob(f"dialects/*/{name}.html.*")):
        own = template.with_name(f"{name}.sample.json")
        context = own if own.exists() else HERE / "contexts" / f"{name}.json"
        jobs[template.parent.name] = Job(program, template.name, context, template.parent)
    return jobs
