"""A short run of `make compare`: random templates must render as they do in real Jinja2."""

import re
import subprocess
import sys

import case_files
from harness import PLATEN, ROOT

COUNT = 500


def compare(platen, *arguments):
    script = ROOT / "tests/compare_with_jinja.py"
    command = [sys.executable, script, f"--platen={platen}", "--seed=test", *arguments]
    run = subprocess.run(command, capture_output=True, text=True)
    totals = re.search(r"(\d+) compared, (\d+) rendered by Jinja2, (\d+) differed", run.stderr)
    assert totals, run.stderr
    return run, *map(int, totals.groups())


def test_random_templates_render_as_in_jinja():
    run, compared, rendered, differed = compare(PLATEN, f"--count={COUNT}", "--show=3")
    assert (run.returncode, compared, differed) == (0, COUNT, 0), run.stdout + run.stderr
    assert rendered > 0.8 * COUNT


def test_a_difference_is_found_and_shrunk(tmp_path):
    escaping = tmp_path / "platen-that-always-escapes"
    escaping.write_text(f'#!/bin/sh\nexec "{PLATEN}" "$@" --autoescape=on\n')
    escaping.chmod(0o755)
    run, _, _, differed = compare(escaping, "--count=30", "--show=1")
    assert run.returncode == 1 and differed > 0
    assert len("".join(case_files.loads(run.stdout)[0]["files"].values())) < 100
