"""Allocations fail in turn in the engine, commands, reloads and requests. Sanitizers find leaks."""

import contextlib
import http.client
import itertools
import json
import os
import re
import signal

import pytest

from harness import BUILD, SANITIZE, wait_until
from replay import GROUPS, replay
from wire import lines_of

FAILING = BUILD / "platen-failing"
# A sanitized process is slow to start, so there the commands get a sample.
STEP = 13 if SANITIZE else 1


def loops_long(case):
    """Each of its many allocations would take a whole render to fail, and they only repeat."""
    return any(re.search(r"in range\(\d{4,}\)", source) for source in case["files"].values())


@pytest.mark.parametrize("group", GROUPS)
def test_engine(group):
    cases, stride = [case for case in GROUPS[group] if not loops_long(case)], 1
    if "PLATEN_TEST_EVERY_ALLOCATION" not in os.environ:
        # Sanitized builds allocate every small thing by itself.
        stride = (11 if SANITIZE else 1) * (37 if group == "starter_set" else 1)
        cases = cases[::8] if len(cases) > 12 else cases
    summary = replay(cases, "fail", str(stride)).decode()
    print(summary)
    assert int(summary.split()[0]) > len(cases)


def fail_each_allocation(cli, *arguments, **options):
    whole = cli(*arguments, **options)
    for position in itertools.count(1, STEP):
        env = {"FAIL_ALLOCATION": str(position)}
        result = cli(*arguments, program=FAILING, env=env, **options)
        if "allocation failed" not in result.err:
            assert position > 20
            return
        if (result.status, result.out) != (whole.status, whole.out):
            assert result.status != 0 and result.out == "", (position, result.out)
            assert "memory" in result.err, (position, result.err)


def test_render(cli, tmp_path):
    (tmp_path / "settings.json").write_text('{"allowed_hosts": ["a"]}')
    fail_each_allocation(cli, "render", "x/a.txt", "--context=-", files={"x/a.txt": "{{ a }}"},
                         stdin={"a": 1}, config=tmp_path / "settings.json")


def test_folder_settings(cli):
    files = {"_settings.json": {"tlite_default": "x"}, "m/_settings.json": {"trim_blocks": True},
             "m/a.txt": "{% if 1 %}\nx{% endif %}"}
    fail_each_allocation(cli, "render", "m/a.txt", files=files)


def test_check(cli):
    files = {"a.txt": "{{ a }}", "a.sample.json": {}}
    fail_each_allocation(cli, "check", "--format=json", files=files)


def test_reload(serve):
    daemon = serve({"a.txt": '{% include "x/b.txt" %}', "x/b.txt": "0"}, program=FAILING,
                   watch="off")
    served = "0"
    for position in itertools.count(1):
        daemon.write({"x/b.txt": str(position)})
        daemon.signal(signal.SIGUSR1)
        daemon.signal(signal.SIGHUP)
        wait_until(lambda: daemon.log.count("directory=") - daemon.log.count("again directory=")
                   > position, "the reload's outcome")
        text = daemon.render("a.txt").text
        assert text in (served, str(position))
        served = text
        if daemon.log.count("allocation failed") < position:
            break
    assert served == str(position) and position > 10
    assert " broken file" not in daemon.log


MAIL = {"template": "a", "context": {"a": "é"}}
REQUESTS = {
    "render": ("POST", "/v1/render/a.html?locale=de", {"a": 1}),
    "pooled render": ("POST", "/v1/render/a.html", {"a": 1, "padding": "x" * 300_000}),
    "fault": ("POST", "/v1/render/a.html?undefined=strict", {}),
    "e-mail": ("POST", "/v1/email", MAIL),
    "batch": ("POST", "/v1/batch", lines_of([{"id": [1], "kind": "email", **MAIL}, {"id": 2}])),
    "validate": ("POST", "/v1/validate", {"source": "{{ a }}{{ b }}", "context": {"a": 1}}),
    "list": ("GET", "/v1/templates"),
    "describe": ("GET", "/v1/templates/a.html"),
    "preview": ("POST", "/preview/render", {"template": "a.html"}),
}


def is_usual_or_short_of_memory(reply, usual):
    """The lines of a batch fail one by one."""
    return reply.status == usual.status and all(
        line == usual_line or json.loads(line)["status"] == 503
        for line, usual_line in zip(reply.body.split(b"\n"), usual.body.split(b"\n"), strict=True))


@pytest.mark.parametrize("name", REQUESTS)
def test_request(serve, name):
    """A reply is the usual one or a 503, unless the connection is dropped."""
    daemon = serve({"a.html": "<p>{{ a }}", "b.txt": "{{"}, program=FAILING, dev=True, threads=1,
                   watch="off", env={"FAIL_STEP": str(STEP)})
    usual = daemon.request(*REQUESTS[name])
    daemon.signal(signal.SIGUSR2)
    failures, earlier_failures = 0, 0
    while failures < 3 or failures > earlier_failures:
        with contextlib.suppress(ConnectionError, http.client.IncompleteRead):
            reply = daemon.request(*REQUESTS[name])
            assert reply.status == 503 or is_usual_or_short_of_memory(reply, usual), reply
        earlier_failures, failures = failures, daemon.log.count("allocation failed")
