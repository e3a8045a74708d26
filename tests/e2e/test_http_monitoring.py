"""Metrics and the access log."""

import re
import subprocess

import pytest

from harness import ROOT, wait_until
from wire import batch, metrics

ODD_NAME = 'odd "\\" name.txt'
FILES = {
    "hello.txt": "Hello {{ name }}{{ other }}!",
    "lookup.txt": "{% include key %}",
    "broken.txt": "{{",
    ODD_NAME: "odd",
}


def test_metrics_count_what_happened(serve):
    daemon = serve(FILES)
    daemon.render("hello.txt", {"name": "A"})
    daemon.post("/v1/render/hello.txt")
    daemon.render("lookup.txt")
    daemon.render("made-up.txt")
    daemon.get("/made-up")
    daemon.render(ODD_NAME)
    batch(daemon, [{"template": "hello.txt", "context": {"name": 1, "other": 2}}] * 2)

    expected = {
        'platen_http_requests_total{route="/v1/render",status="200"}': 2,
        'platen_http_requests_total{route="/v1/render",status="404"}': 1,
        'platen_http_requests_total{route="/v1/render",status="422"}': 1,
        'platen_http_requests_total{route="/v1/render/NAME",status="200"}': 1,
        'platen_http_requests_total{route="/v1/batch",status="200"}': 1,
        'platen_http_requests_total{route="other",status="404"}': 1,
        'platen_template_renders_total{template="hello.txt"}': 4,
        'platen_template_renders_total{template="odd \\"\\\\\\" name.txt"}': 1,
        'platen_template_errors_total{template="hello.txt"}': 0,
        'platen_template_errors_total{template="lookup.txt"}': 1,
        'platen_template_undefined_values_total{template="hello.txt"}': 3,
        "platen_undefined_values_total": 3,
        "platen_render_duration_seconds_count": 6,
        'platen_render_duration_seconds_bucket{le="+Inf"}': 6,
        'platen_template_render_duration_seconds_count{template="hello.txt"}': 4,
        'platen_template_render_duration_seconds_bucket{template="lookup.txt",le="+Inf"}': 1,
        'platen_template_warnings_total{template="hello.txt",code="missing_value"}': 3,
        "platen_templates": 4,
        "platen_templates_broken": 1,
        "platen_reloads_total": 0,
    }
    counts = metrics(daemon)
    assert {name: counts.get(name) for name in expected} == expected
    assert counts["platen_render_duration_seconds_sum"] > 0

    text = daemon.get("/metrics").text
    assert "made-up" not in text
    checked = subprocess.run(["promtool", "check", "metrics"], input=text, text=True,
                             capture_output=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    manual = (ROOT / "docs/monitoring.md").read_text()
    assert set(re.findall(r"# TYPE (\w+)", text)) == set(re.findall(r"\| `(platen_\w+)`", manual))


def test_a_deleted_template_loses_its_labels(serve):
    daemon = serve(FILES)
    daemon.render("hello.txt")
    assert "hello.txt" in daemon.get("/metrics").text
    (daemon.templates / "hello.txt").unlink()
    wait_until(lambda: metrics(daemon)["platen_reloads_total"] == 1)
    assert "hello.txt" not in daemon.get("/metrics").text


def test_access_log_as_json(serve):
    daemon = serve(FILES, access_log=True, log_format="json")
    made = daemon.post("/v1/render/hello.txt?locale=de").headers["X-Request-Id"]
    daemon.post("/v1/render", b"{", {"X-Request-Id": "abc-1"})
    daemon.wait_for_log('"request"', 2)
    first, second = [record for record in daemon.log_records() if record["message"] == "request"]
    assert first.items() >= {
        "request_id": made, "method": "POST", "path": "/v1/render/hello.txt", "status": 200,
        "template": "hello.txt", "bytes": 7}.items()
    assert first["duration_ms"] >= 0
    assert (second["request_id"], second["status"], second["code"]) == \
        ("abc-1", 400, "invalid_json")


def test_requests_are_not_logged_by_default(serve):
    daemon = serve(FILES)
    before = daemon.log
    daemon.render("hello.txt", {"name": 1, "other": 2})
    assert daemon.log == before


@pytest.mark.parametrize("log_format", ["text", "json"])
def test_logs_hold_no_secret_and_no_forged_line(serve, log_format):
    daemon = serve(FILES, access_log=True, log_format=log_format, token="SECRET-token")
    before = len(daemon.log.splitlines())
    token = {"Authorization": "Bearer SECRET-token"}
    assert "SECRET" in daemon.post("/v1/render/lookup.txt", {"key": "SECRET"}, token).text
    daemon.post("/v1/render/hello.txt?name=SECRET", b'{"name": "SECRET', token)
    daemon.post("/v1/batch", {"template": "lookup.txt", "context": {"key": "SECRET"}}, token)
    daemon.get("/metrics", {"Authorization": "Bearer SECRET-guess"})
    daemon.get("/a%0D%0Aforged%1B[2J%FF%22", token)
    # Five requests, and one line for the two failures of lookup.txt.
    wait_until(lambda: len(daemon.log.splitlines()) == before + 6)
    assert "SECRET" not in daemon.log and "\x1b" not in daemon.log


def records(daemon, message, count):
    daemon.wait_for_log(f'"message":"{message}"', count)
    return [record for record in daemon.log_records() if record["message"] == message]


TRACE = "4bf92f3577b34da6a3ce929d0e0e4736"
CALLER = {"X-Forwarded-For": "203.0.113.7, 10.0.0.1", "traceparent": f"00-{TRACE}-{'1' * 16}-01"}


def test_the_access_log_names_the_caller_the_missing_template_and_failed_lines(serve):
    daemon = serve(FILES, access_log=True, log_format="json")
    daemon.post("/v1/email", {"template": "wellcome"}, CALLER)
    daemon.get("/v1/templates/gone.txt", {"traceparent": f"00-{'0' * 32}-{'1' * 16}-01"})
    daemon.post("/v1/batch", b'{"template": "hello.txt"}\n\n{\n{"template": "gone"}',
                {"traceparent": "00-short-1-01"})
    email, described, lines = records(daemon, "request", 3)
    assert email.items() >= {"client": "127.0.0.1", "forwarded_for": CALLER["X-Forwarded-For"],
                             "trace_id": TRACE, "requested": "wellcome", "status": 404}.items()
    assert described["requested"] == "gone.txt"
    assert (lines["lines"], lines["failed_lines"]) == (3, 2)
    assert not {"trace_id", "forwarded_for"} & {*described, *lines}


def test_a_failed_render_is_logged_once_for_each_place_without_the_access_log(serve):
    files = {"outer.txt": "{% include 'inner.txt' %}", "inner.txt": "\n{{ 1 / n }}\n{{ m + 1 }}"}
    daemon = serve(files, log_format="json")
    for _ in range(20):
        daemon.post("/v1/render/outer.txt", {"n": 0}, {**CALLER, "X-Request-Id": "order-7"})
    batch(daemon, [{"template": "outer.txt", "context": {"n": 1, "m": "SECRET"}}] * 20)
    first, second = records(daemon, "render failed", 2)
    assert first.items() >= {
        "template": "outer.txt", "file": "inner.txt", "line": 2, "code": "render_failed",
        "request_id": "order-7", "client": "127.0.0.1", "trace_id": TRACE}.items()
    assert second["line"] == 3 and "SECRET" not in daemon.log


def test_replicas_that_serve_the_same_templates_say_so(serve, tmp_path):
    def digests(daemon):
        return {reply.headers["Platen-Templates"] for reply in [
            daemon.render("hello.txt"), daemon.post("/v1/render/hello.txt"),
            daemon.post("/v1/email", {"template": "hello"}), daemon.get("/v1/templates"),
            daemon.post("/v1/batch", {"template": "hello.txt"})]}

    one, other = serve(FILES), serve(FILES, templates=tmp_path / "other")
    [digest] = digests(one)
    assert re.fullmatch("[0-9a-f]{16}", digest) and digests(other) == {digest}
    other.write({"hello.txt": "changed"})
    wait_until(lambda: other.render("hello.txt").text == "changed")
    assert len(digests(other) - {digest}) == 1
