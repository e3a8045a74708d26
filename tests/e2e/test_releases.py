"""The two promises of docs/upgrading.md: what a release's users wrote and stored still works.

Each folder of tests/releases/ holds a release's own files, never edited, and what its program
answered. To add a release, copy those files and run this one as a script:

    test_releases.py PROGRAM FOLDER
"""

import email
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from harness import BUILD, COUNTS_COVERAGE, PLATEN, ROOT, SANITIZE, Daemon, run_platen

RELEASES = sorted((ROOT / "tests/releases").iterdir())
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
# These say how a reply travelled, not what it is.
TRANSPORT_HEADERS = {"connection", "content-length", "date", "transfer-encoding"}


def requests_of(release):
    """Each sample as an e-mail, and one request for every other kind of reply."""
    for sample in sorted(release.glob("templates/*.sample.json")):
        mail = {"template": sample.name.split(".")[0], "context": json.loads(sample.read_text())}
        yield f"{sample.name} in en", "/v1/email", mail
        german = {**mail, "locale": "de", "timezone": "Europe/Berlin"}
        yield f"{sample.name} in de", "/v1/email", german
    page = {**mail, "template": mail["template"] + ".html"}
    lines = [{**page, "id": 1}, {**mail, "kind": "email"}, {"template": "absent"}]
    yield "render", "/v1/render", page
    yield "render by path", f"/v1/render/{page['template']}?locale=de", page["context"]
    yield "MIME", "/v1/email", {**mail, "format": "mime", "headers": {"To": "a@example.com"}}
    yield "batch", "/v1/batch", "".join(json.dumps(line) + "\n" for line in lines)
    yield "validate", "/v1/validate", {"source": "{{ a|nothing }}"}
    yield "undefined value", "/v1/render", {"template": page["template"], "undefined": "strict"}
    yield "unknown template", "/v1/render", {"template": "absent"}
    yield "unknown member", "/v1/render", {"contxt": {}}
    yield "malformed JSON", "/v1/render", "{"
    for path in ("/v1/templates", "/v1/templates/password-reset.txt", "/healthz", "/readyz"):
        yield path, path, None


def shape_of(value):
    """The members of a JSON value and their types."""
    if isinstance(value, dict):
        return {key: shape_of(member) for key, member in value.items()}
    if isinstance(value, list):
        return list({json.dumps(shape): shape for shape in map(shape_of, value)}.values())
    return type(value).__name__


def summary_of(reply):
    """What a client relies on. ICU's versions differ in the kinds of space that they write."""
    kind = reply.headers.get_content_type()
    summary = {"status": reply.status, "type": kind}
    if kind == "message/rfc822":
        message = email.message_from_bytes(reply.body)
        summary["parts"] = [part.get_content_type() for part in message.walk()]
    elif kind == "application/x-ndjson":
        summary["members"] = shape_of([json.loads(line) for line in reply.body.splitlines()])
    elif kind.endswith("json"):
        body = reply.json()
        summary["members"] = shape_of(body)
        summary.update({key: " ".join(body[key].split())
                        for key in ("code", "subject", "text") if key in body})
    return summary


def observe(program, daemon, release):
    replies, headers = {}, {}
    for name, path, body in requests_of(release):
        reply = daemon.get(path) if body is None else daemon.post(path, body)
        replies[name] = summary_of(reply)
        headers[name] = sorted({header.lower() for header in reply.headers} - TRANSPORT_HEADERS)
    usage = run_platen("--help", program=program).out
    return {
        "flags": sorted(set(re.findall(r"--(?:\[no-\])?([a-z-]+)", usage))),
        "metrics": re.findall(r"^# TYPE (.*)", daemon.get("/metrics").text, re.MULTILINE),
        "headers": headers,
        "replies": replies,
    }


@every_release
def test_replies_flags_and_metrics_stay(serve, release):
    daemon = serve(templates=release / "templates", allow_source=True, fail_on_error=True)
    then = json.loads((release / "observed.json").read_text())
    now = observe(PLATEN, daemon, release)
    assert now["replies"] == then["replies"]
    assert set(then["flags"]) <= set(now["flags"])
    assert set(then["metrics"]) <= set(now["metrics"])
    for name, headers in then["headers"].items():
        assert set(headers) <= set(now["headers"][name]), name


@every_release
def test_settings_files_and_templates_pass_check(release, tmp_path):
    (tmp_path / "token").write_text("secret\n")
    files = sorted(release.glob("config/*.json"))
    assert files
    for settings in files:
        result = run_platen("check", config=settings, templates=release / "templates",
                            token_file=tmp_path / "token")
        assert result.status == 0, result.out + result.err


def compile_against_today(source, program):
    """With the flags that the installed library's pkg-config file gives."""
    needs = subprocess.run(["make", "-s", "--no-print-directory", "engine-libs"], cwd=ROOT,
                           capture_output=True, text=True, check=True).stdout.split()
    runtimes = [f"-fsanitize={SANITIZE}"] * bool(SANITIZE) + ["-lgcov"] * COUNTS_COVERAGE
    subprocess.run(["cc", "-std=c11", "-Wall", "-Werror", f"-I{ROOT}/engine/include",
                    source, BUILD / "libplaten.a", *needs, *runtimes, "-o", program], check=True)


@every_release
def test_the_c_example_builds_and_runs(release, tmp_path):
    compile_against_today(release / "greet.c", tmp_path / "greet")
    result = run_platen('{"name": "Zoë & co", "cents": 1999}', program=tmp_path / "greet")
    assert result.out == "<p>Hello Zoë &amp; co, you owe 19.99 EUR.</p>\n"


@every_release
def test_every_function_constant_and_member_stays(release, tmp_path):
    """A function that is declared again with other types does not compile."""
    header = re.sub(r"/\*.*?\*/", "", (release / "include/platen.h").read_text(), flags=re.DOTALL)
    functions = list(re.finditer(r"^(?!typedef)\w[\w *]*?(platen_\w+)\([^;]*;", header, re.M))
    checks = [
        f'_Static_assert({constant} == {number}, "");'
        for constants in re.findall(r"typedef enum \w+ \{(.*?)\}", header, re.DOTALL)
        for number, constant in enumerate(re.findall(r"\w+", constants))
    ] + [
        f'_Static_assert(sizeof((({struct} *)0)->{member}), "");'
        for struct, members in re.findall(r"typedef struct (\w+) \{([^{]*?)\}", header)
        for member in re.findall(r"(\w+)(?:\[\w+\])?;", members)
    ]
    assert len(functions) > 50 and len(checks) > 80
    uses = ", ".join(f"(void (*)(void)){function[1]}" for function in functions)
    (tmp_path / "all.c").write_text("\n".join([
        "#include <platen.h>", *(function[0] for function in functions), *checks,
        f"void (*uses[])(void) = {{{uses}}};", "int main(void) { return 0; }"]))
    compile_against_today(tmp_path / "all.c", tmp_path / "all")


def record(program, release):
    with tempfile.TemporaryDirectory() as scratch:
        daemon = Daemon(release / "templates", Path(scratch, "log"), program=program,
                        allow_source=True)
        observed = observe(program, daemon, release)
        daemon.stop()
    text = json.dumps(observed, indent=1, ensure_ascii=False)
    (release / "observed.json").write_text(text + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]), Path(sys.argv[2]))
