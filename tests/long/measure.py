"""Runs a command of the real program within hard limits, and tells what it cost."""

import resource
import subprocess
from dataclasses import dataclass

from harness import PLATEN, as_flags, environment, write_files

ADDRESS_SPACE = 2 << 30
PROCESSOR_SECONDS = 20
# An eighth of what the daemon's threads have.
STACK = 1 << 20


@dataclass
class Cost:
    status: int
    out: str
    err: str
    seconds: float  # of the processor, so that a busy machine matters little
    kib: int  # resident at the peak


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(directory, files, context=None, command="render", **settings):
    """Render the first of `files`, make an e-mail of it, or check them all."""
    write_files(directory / "templates", files)
    write_files(directory, {"context": {} if context is None else context})
    first = next(iter(files))
    name = first.partition(".")[0] if command == "email" else first
    arguments = [] if command == "check" else [name, "--context=context"]
    before = processor_seconds()
    # A child of Python would start with Python's own peak of memory, so time(1) stands between.
    run = subprocess.run(
        ["prlimit", f"--as={ADDRESS_SPACE}", f"--cpu={PROCESSOR_SECONDS}", f"--stack={STACK}",
         "--core=0", "time", "--quiet", "--format=%M", "--output=peak",
         PLATEN, command, *arguments, *as_flags(settings)],
        cwd=directory, env=environment(), capture_output=True, timeout=10 * PROCESSOR_SECONDS)
    seconds = processor_seconds() - before
    return Cost(run.returncode, run.stdout[:2000].decode(errors="replace"),
                run.stderr[:2000].decode(errors="replace"), seconds,
                int((directory / "peak").read_text()))


def numbered(pattern, count):
    """numbered("a# ", 2) gives "a0 a1 ", and ^ stands for the next number."""
    return "".join(pattern.replace("#", str(n)).replace("^", str(n + 1)) for n in range(count))


def nested(opening, middle, closing, depth):
    return opening * depth + middle + closing * depth


# By extension: how to print `name`, and what opens and closes a loop over `rows` and a test of `x`.
SYNTAXES = {
    "j2": ("{{ %s }}", "{% for r in rows %}", "{% endfor %}", "{% if x %}", "{% endif %}"),
    "teruel": ("{{ %s }}", "{% for r in rows %}", "{% endfor %}", "{% if x %}", "{% endif %}"),
    "tlite": ("{{ %s }}", "{% for r in rows %}", "{% endfor %}", "{% if x %}", "{% endif %}"),
    "tpro": ("{{:%s}}", "{{for r in rows}}", "{{endfor}}", "{{if x}}", "{{endif}}"),
    "laz": ("{{%s}}", "{%for rows%}", "{%endfor%}", "{%if x%}", "{%endif%}"),
    "moo": ("{%s}", "{repeat:rows}", "{/repeat:rows}", "{not-empty:x}", "{/not-empty:x}"),
    "hbs": ("{{%s}}", "{{#each rows}}", "{{/each}}", "{{#if x}}", "{{/if}}"),
    "mustache": ("{{%s}}", "{{#rows}}", "{{/rows}}", "{{#x}}", "{{/x}}"),
    "liquid": ("{{ %s }}", "{% for r in rows %}", "{% endfor %}", "{% if x %}", "{% endif %}"),
}
