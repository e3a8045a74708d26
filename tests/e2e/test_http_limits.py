"""Sizes, deadlines, caps, fairness and shutdown."""

import contextlib
import http.client
import json
import os
import resource
import select
import signal
import socket
import threading
import time

import pytest

from harness import PATIENCE, wait_until
from wire import (
    ENDLESS, ask, batch, chunk, head, lines_of, metrics, post, problem, read_reply, read_to_end,
    wait_for_requests,
)

FILES = {
    "hello.txt": "Hello {{ name }}!",
    "endless.txt": ENDLESS,
    "large.txt": "{{ 'x' * size }}",
}
HELLO = "/v1/render/hello.txt"
MIB = 1 << 20


@pytest.fixture
def connect():
    """connect(daemon) gives a socket that is closed after the test."""
    with contextlib.ExitStack() as sockets:
        yield lambda daemon: sockets.enter_context(daemon.socket())


def is_unanswered(client):
    return not select.select([client], [], [], 0)[0]


def assert_overloaded(reply):
    problem(reply, 503, "overloaded")
    assert int(reply.headers["Retry-After"]) >= 1


def test_a_body_over_the_limit_gets_413(serve, connect):
    daemon = serve(FILES, max_body=1000)
    assert daemon.post(HELLO, b"{}".ljust(1000)).status == 200
    # This client sends everything before it reads.
    for size in 1001, 8 * MIB:
        problem(daemon.post(HELLO, b"{}".ljust(size)), 413, "body_too_large")
    problem(ask(connect(daemon), head(HELLO, Content_Length=10**15)), 413, "body_too_large")

    chunked = head(HELLO, Transfer_Encoding="chunked") + chunk(b"{}".ljust(1000))
    assert ask(connect(daemon), chunked + chunk(b"")).status == 200
    for unfinished in chunk(b" "), chunk(b" " * 8 * MIB):
        reply = ask(connect(daemon), chunked + unfinished)
        problem(reply, 413, "body_too_large")
        assert reply.headers["X-Request-Id"]


@pytest.mark.parametrize("start", [
    b"POST /v1/", head(HELLO)[:-2] + b"X-Slow: ", head(HELLO, Content_Length=MIB),
    head("/v1/batch", Content_Length=MIB),
])
def test_a_trickling_sender_is_cut(serve, connect, start):
    client = connect(serve(FILES, request_timeout=0.2))
    client.sendall(start)
    deadline = time.monotonic() + PATIENCE
    with contextlib.suppress(ConnectionError):
        while is_unanswered(client):
            assert time.monotonic() < deadline
            client.sendall(b"x")
            time.sleep(0.02)
    assert read_to_end(client) == b""


@pytest.mark.parametrize("request_bytes", [
    post("/v1/render/large.txt", {"size": 12 * MIB}),
    post("/v1/batch", lines_of([{"template": "large.txt", "context": {"size": MIB}}] * 99)),
], ids=["render", "batch"])
def test_a_client_that_does_not_read_is_cut(serve, connect, request_bytes):
    daemon = serve(FILES, request_timeout=0.8)
    client = connect(daemon)
    client.sendall(request_bytes)
    wait_until(lambda: metrics(daemon)["platen_http_timeouts_total"] == 1)
    assert len(read_to_end(client)) < 12 * MIB
    wait_until(lambda: metrics(daemon)["platen_http_buffered_bytes"] == 0)


def test_buffered_bodies_are_capped_together(serve, connect):
    daemon = serve(FILES, max_body=MIB, max_buffered=MIB)
    body = b"{}".ljust(MIB)
    holder = connect(daemon)
    holder.sendall(post(HELLO, body)[:-1])
    wait_until(lambda: metrics(daemon)["platen_http_buffered_bytes"] == MIB)

    assert_overloaded(daemon.post(HELLO, body))
    assert_overloaded(ask(connect(daemon), head(HELLO, Transfer_Encoding="chunked") + chunk(body)))
    assert_overloaded(daemon.render("large.txt", {"size": MIB}))
    assert daemon.render("hello.txt").status == 200

    assert ask(holder, b" ").status == 200
    assert daemon.post(HELLO, body).status == 200


def test_connections_are_capped_but_probes_still_pass(serve, connect):
    daemon = serve(FILES, max_connections=3)
    held = [connect(daemon) for _ in range(3)]
    assert [ask(client, post(HELLO)).status for client in held] == [200] * 3
    assert_overloaded(daemon.render("hello.txt"))
    assert daemon.get("/healthz").status == 200

    flood = [connect(daemon) for _ in range(100)]
    assert_overloaded(ask(flood[-1], post(HELLO)))
    assert ask(held[0], post(HELLO)).status == 200
    for client in held + flood:
        client.close()
    wait_until(lambda: daemon.render("hello.txt").status == 200)


def test_running_out_of_descriptors_is_survived(serve, connect):
    daemon = serve(FILES, watch="off")
    held = connect(daemon)
    assert ask(held, post(HELLO)).status == 200
    pid = daemon.process.pid
    before = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (len(os.listdir(f"/proc/{pid}/fd")), before[1]))

    flood = [connect(daemon) for _ in range(20)]
    assert_overloaded(read_reply(flood[-1]))
    assert ask(held, post(HELLO)).status == 200
    assert daemon.log.count("refusing connections") == 1
    resource.prlimit(pid, resource.RLIMIT_NOFILE, before)
    assert daemon.render("hello.txt").status == 200


def test_a_low_descriptor_limit_leaves_room_for_reloads(serve, connect):
    daemon = serve(FILES, threads=2, wrapper=["prlimit", "--nofile=80"])
    assert "lowers max_connections" in daemon.log
    clients = [connect(daemon) for _ in range(100)]
    assert_overloaded(ask(clients[-1], post(HELLO)))
    daemon.write({"hello.txt": "changed"})
    wait_until(lambda: ask(clients[0], post(HELLO)).text == "changed")


def test_connections_are_spread_evenly(serve, connect):
    daemon = serve(FILES, threads=4)
    clients = [connect(daemon) for _ in range(16)]
    assert ask(clients[-1], post(HELLO)).status == 200
    text = ask(clients[0], head("/metrics", "GET")).text
    assert all(f'platen_http_connections{{worker="{i}"}} 4\n' in text for i in range(4))


@pytest.mark.parametrize("slow_count", [1, 12])
def test_slow_renders_hold_up_neither_probes_nor_other_clients(serve, connect, slow_count):
    daemon = serve(FILES, threads=1, render_timeout=10 * PATIENCE, shutdown_timeout=0)
    neighbour = connect(daemon)
    assert ask(neighbour, post(HELLO)).status == 200
    slow = [connect(daemon) for _ in range(slow_count)]
    for client in slow:
        client.sendall(post("/v1/render/endless.txt"))
    wait_for_requests(daemon, slow_count)

    assert daemon.get("/healthz").status == daemon.get("/readyz").status == 200
    assert ask(neighbour, post(HELLO)).text == daemon.post(HELLO).text == "Hello !"
    if slow_count == 1:
        assert batch(daemon, [{"template": "hello.txt"}])[0]["status"] == 200
    assert all(map(is_unanswered, slow))
    daemon.stop()


def test_a_render_that_moves_to_the_pool_starts_afresh_and_counts_once(serve):
    source = "{{ seen.append(1) or '' }}{% for i in range(99999) %}{% for j in range(20) %}" \
             "{% endfor %}{% endfor %}{{ seen }}"
    daemon = serve({"slow.txt": source}, render_timeout=PATIENCE)
    assert daemon.render("slow.txt", {"seen": []}).text == "[1]"
    counts = metrics(daemon)
    assert counts['platen_template_renders_total{template="slow.txt"}'] == 1
    assert counts['platen_template_errors_total{template="slow.txt"}'] == 0


def test_renders_end_at_render_timeout_and_queues_at_request_timeout(serve, connect):
    daemon = serve(FILES, threads=1, render_timeout=1.2, request_timeout=0.6)
    clients = [connect(daemon) for _ in range(3)]
    for client in clients:
        client.sendall(post("/v1/render/endless.txt"))
    codes = sorted(read_reply(client).json()["code"] for client in clients)
    assert codes == ["limit_exceeded", "limit_exceeded", "overloaded"]


def numbered_lines(count):
    return [{"id": i, "template": "hello.txt", "context": {"name": f"{i:200}"}}
            for i in range(count)]


@pytest.mark.parametrize("can_spool", [True, False])
def test_a_large_batch_streams_in_order_beside_other_requests(serve, connect, tmp_path, can_spool):
    spool = tmp_path / "spool"
    if can_spool:
        spool.mkdir()
    daemon = serve(FILES, threads=1, max_body=1000, spool_dir=spool)
    request = post("/v1/batch", lines_of(numbered_lines(10_000)))
    client = connect(daemon)
    client.sendall(request[:-1])
    where = "platen_http_spooled_bytes" if can_spool else "platen_http_buffered_bytes"
    wait_until(lambda: metrics(daemon)[where] > 2 * MIB)
    assert not list(spool.glob("*"))
    client.sendall(request[-1:])

    assert daemon.render("hello.txt").status == 200
    assert [json.loads(line) for line in read_reply(client).body.splitlines()] == [
        {"id": i, "status": 200, "output": f"Hello {i:200}!"} for i in range(10_000)]
    wait_until(lambda: metrics(daemon)[where] == 0)
    assert daemon.log.count("no file can be made in spool_dir") == (0 if can_spool else 1)


def test_a_batch_that_outgrows_max_buffered_is_spooled(serve):
    daemon = serve(FILES, max_body=1000, max_buffered=50_000)
    reply = daemon.post("/v1/batch", lines_of(numbered_lines(2000)))
    assert [json.loads(line)["output"] for line in reply.body.splitlines()] == [
        f"Hello {i:200}!" for i in range(2000)]


def test_batches_are_capped_alone_and_together(serve, connect):
    daemon = serve(FILES, max_batch=3 * MIB)
    problem(daemon.post("/v1/batch", b" " * (3 * MIB + 1)), 413, "body_too_large")
    request = post("/v1/batch", b" " * 2 * MIB)
    connect(daemon).sendall(request[:-1])
    wait_until(lambda: metrics(daemon)["platen_http_spooled_bytes"] == 2 * MIB - 1)
    assert_overloaded(ask(connect(daemon), request))


def test_a_batch_renders_from_one_snapshot_and_only_as_fast_as_it_is_read(serve, connect):
    daemon = serve({"a.txt": "old{{ ' ' * 500000 }}"})
    client = connect(daemon)
    client.sendall(post("/v1/batch", lines_of([{"template": "a.txt"}] * 24)))
    wait_until(lambda: not is_unanswered(client))
    daemon.write({"a.txt": "new"})
    wait_until(lambda: daemon.render("a.txt").text == "new")
    assert read_reply(client).body.count(b'"output":"old') == 24


def test_sigterm_finishes_requests_and_closes_idle_connections(serve, connect):
    daemon = serve(FILES)
    idle, busy = connect(daemon), connect(daemon)
    assert ask(idle, post(HELLO)).status == 200
    request = post(HELLO, {"name": "Ada"})
    busy.sendall(request[:-1])
    wait_for_requests(daemon, 1)

    daemon.signal(signal.SIGTERM)
    wait_until(lambda: daemon.get("/readyz").status != 200)
    assert_overloaded(daemon.get("/readyz"))
    assert daemon.get("/healthz").status == 200
    assert read_to_end(idle) == b""

    reply = ask(busy, request[-1:])
    assert (reply.text, reply.headers["Connection"]) == ("Hello Ada!", "close")
    assert daemon.wait() == 0
    assert "shutdown_timeout" not in daemon.log


def test_sigterm_under_load_drops_no_request(serve):
    daemon = serve(FILES, threads=2)
    endings = []

    def keep_asking(client):
        with client, contextlib.suppress(OSError, http.client.HTTPException):
            for _ in range(100_000):
                reply = ask(client, post(HELLO))
                if reply.status != 200 or reply.headers["Connection"] == "close":
                    endings.append(reply.status)
                    return

    threads = [threading.Thread(target=keep_asking, args=[daemon.socket()]) for _ in range(6)]
    for thread in threads:
        thread.start()
    wait_until(lambda: metrics(daemon)["platen_render_duration_seconds_count"] > 100)
    daemon.stop()
    for thread in threads:
        thread.join()
    assert endings == [200] * 6


def test_shutdown_timeout_ends_the_wait(serve, connect):
    daemon = serve(FILES, shutdown_timeout=0.2, request_timeout=10 * PATIENCE)
    connect(daemon).sendall(head(HELLO, Content_Length=9))
    wait_for_requests(daemon, 1)
    daemon.stop()
    assert "shutdown_timeout" in daemon.log


def test_drain_delay_keeps_serving_new_connections(serve):
    daemon = serve(FILES, drain_delay=1.5)
    daemon.signal(signal.SIGTERM)
    wait_until(lambda: daemon.get("/readyz").status == 503)
    assert daemon.render("hello.txt").status == 200
    assert daemon.wait() == 0
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection((daemon.host, daemon.port)).close()
