"""How requests share the threads and the memory, and what becomes of those whose client left."""

import contextlib
import json
import os
import select
import shlex
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

from harness import COUNTS_COVERAGE, PATIENCE, SANITIZE, wait_until, write_files
from wire import (
    ENDLESS, batch, lines_of, metrics, post, problem, read_reply, wait_for_requests,
)

MIB = 1 << 20
FILES = {
    "hello.txt": "Hello {{ name }}!",
    "endless.txt": ENDLESS,
    "holder.txt": "{% set text = 'x' * size %}" + ENDLESS,
    "brief.txt": "{% for i in range(rounds) %}{% endfor %}done",
    "hungry.txt": "{% set text = 'x' * size %}{% for i in range(rounds) %}"
                  "{% for j in range(1000) %}{% endfor %}{% endfor %}{{ text | length }}",
}
NO_TIME_LIMITS = {"render_timeout": 10 * PATIENCE, "request_timeout": 10 * PATIENCE}
HOLD_MEMORY = post("/v1/render/holder.txt", {"size": 8 * MIB})
GONE = 'platen_http_requests_total{route="/v1/render/NAME",status="499"}'


@contextlib.contextmanager
def clients_sending(daemon, request, count):
    with contextlib.ExitStack() as sockets:
        clients = [sockets.enter_context(daemon.socket()) for _ in range(count)]
        for client in clients:
            client.sendall(request)
        yield clients


def test_quick_work_of_every_kind_passes_slow_work(serve):
    daemon = serve(FILES, threads=1, dev=True, **NO_TIME_LIMITS)
    with clients_sending(daemon, post("/v1/render/endless.txt"), 6):
        wait_for_requests(daemon, 6)
        assert daemon.render("hello.txt", {"padding": "x" * MIB}).status == 200
        assert batch(daemon, [{"template": "hello.txt"}] * 3)[2]["status"] == 200
        assert daemon.get("/v1/templates/hello.txt").status == 200
        assert daemon.post("/preview/render", {"template": "hello.txt"}).status == 200
        assert daemon.post("/v1/validate", {"source": "a"}).status == 200


def test_a_render_that_is_kept_from_running_does_not_count_as_slow(serve):
    """Stopping the process is what a busy machine does to it, only for longer."""
    daemon = serve(FILES, threads=1, **NO_TIME_LIMITS)
    rounds = 10_000 if SANITIZE or COUNTS_COVERAGE else 150_000
    request = post("/v1/render/brief.txt", {"rounds": rounds})
    with clients_sending(daemon, post("/v1/render/endless.txt"), 3):
        wait_for_requests(daemon, 3)
        with clients_sending(daemon, request, 5) as clients:
            for _ in range(10):
                daemon.signal(signal.SIGSTOP)
                time.sleep(0.06)
                daemon.signal(signal.SIGCONT)
                time.sleep(0.003)
            assert {read_reply(client).text for client in clients} == {"done"}


@pytest.mark.parametrize("listen", ["127.0.0.1:0", "unix:{}/socket"])
def test_work_for_clients_that_have_gone_is_stopped_or_skipped(serve, tmp_path_factory, listen):
    daemon = serve(FILES, threads=1, listen=listen.format(tmp_path_factory.mktemp("s")),
                   **NO_TIME_LIMITS)
    with clients_sending(daemon, post("/v1/render/endless.txt"), 4), \
            clients_sending(daemon, post("/v1/batch", {"template": "endless.txt"}), 1):
        wait_for_requests(daemon, 5)
    wait_for_requests(daemon, 0)
    counts = metrics(daemon)
    assert (counts[GONE], counts["platen_render_duration_seconds_count"]) == (4, 0)


def test_a_client_that_has_only_finished_sending_gets_its_slow_reply(serve):
    daemon = serve(FILES, **NO_TIME_LIMITS)
    context = {"size": 1, "rounds": 1000, "padding": "x" * MIB}
    with clients_sending(daemon, post("/v1/render/hungry.txt", context), 1) as [client]:
        client.shutdown(socket.SHUT_WR)
        assert read_reply(client).text == "1"


def test_slow_lines_of_a_batch_are_answered_once_and_in_order(serve):
    daemon = serve(FILES, threads=1, render_timeout=0.3)
    lines = [{"id": i, "template": name} for i, name in
             enumerate(["hello.txt", "endless.txt", "hello.txt"])]
    with clients_sending(daemon, post("/v1/batch", lines_of(lines)), 4) as clients:
        for client in clients:
            replies = map(json.loads, read_reply(client).body.splitlines())
            assert [(line["id"], line["status"]) for line in replies] == [
                (0, 200), (1, 422), (2, 200)]
    assert metrics(daemon)["platen_render_duration_seconds_count"] == 12


def held_memory(daemon):
    return metrics(daemon)["platen_render_memory_bytes"]


def wait_for_holder(daemon):
    """Once a pool thread has run for longer than any trial, the holder keeps its memory."""
    def ticks(thread):
        fields = (thread / "stat").read_text().split()
        return int(fields[13]) + int(fields[14]) if fields[1] == "(platen-pool)" else 0

    threads = Path(f"/proc/{daemon.process.pid}/task")
    wait_until(lambda: max(map(ticks, threads.iterdir())) > 0.2 * os.sysconf("SC_CLK_TCK")
               and held_memory(daemon) >= 8 * MIB)


def test_renders_wait_for_memory_while_small_ones_go_on(serve):
    daemon = serve(FILES, threads=1, max_render_memory=12 * MIB, **NO_TIME_LIMITS)
    line = {"template": "hungry.txt", "context": {"size": 8 * MIB, "rounds": 0}}
    with clients_sending(daemon, HOLD_MEMORY, 1) as [holder]:
        wait_for_holder(daemon)
        with clients_sending(daemon, post("/v1/render", line), 2) as waiting, \
                clients_sending(daemon, post("/v1/batch", line), 1) as [lines]:
            wait_for_requests(daemon, 4)
            assert daemon.render("hello.txt").status == 200
            assert not select.select(waiting, [], [], 0.2)[0]
            holder.close()
            assert [read_reply(client).text for client in waiting] == [str(8 * MIB)] * 2
            assert read_reply(lines).json()["output"] == str(8 * MIB)
    wait_until(lambda: held_memory(daemon) == 0)
    # By itself a render may pass the limit.
    assert daemon.render("hungry.txt", {"size": 20 * MIB, "rounds": 0}).status == 200


def test_waiting_for_memory_ends_at_request_timeout(serve):
    daemon = serve(FILES, threads=1, max_render_memory=12 * MIB, render_timeout=10 * PATIENCE,
                   request_timeout=1)
    with clients_sending(daemon, HOLD_MEMORY, 1):
        wait_for_holder(daemon)
        problem(daemon.render("hungry.txt", {"size": 8 * MIB, "rounds": 0}), 503, "overloaded")


def test_the_limits_follow_the_cgroups(serve, tmp_path):
    """The daemon sees a made-up cgroup, in a mount namespace of its own."""
    limit = 64 * MIB
    write_files(tmp_path / "cgroup", {"memory.max": str(limit),
                                      "memory/memory.limit_in_bytes": str(limit)})
    mount = f'mount --bind {shlex.quote(str(tmp_path))}/cgroup /sys/fs/cgroup && exec "$@"'
    wrapper = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c", mount, "sh"]
    if subprocess.run([*wrapper, "true"], capture_output=True).returncode != 0:
        pytest.skip("this system allows no mount namespace")
    daemon = serve(FILES, wrapper=wrapper, max_body=MIB)
    assert f"max_render_memory={int(0.4 * limit)} max_buffered={limit // 4}" in daemon.log
    assert daemon.render("hungry.txt", {"size": 30 * MIB, "rounds": 0}).status == 200
    problem(daemon.render("hungry.txt", {"size": limit, "rounds": 0}), 503, "overloaded")
