"""One batch on several threads. `make test-threads` runs this under ThreadSanitizer."""

import json
import random
import signal
import time

import pytest

from harness import PATIENCE, wait_until
from wire import ENDLESS, batch, lines_of, metrics, post, read_reply, wait_for_requests

MIB = 1 << 20
FILES = {
    "sized.txt": "{% for i in range(rounds) %}{% endfor %}{{ 'x' * size }}",
    "failing.txt": "{{ 1 // 0 }}",
    "endless.txt": ENDLESS,
    "holder.txt": "{% set text = 'x' * size %}" + ENDLESS,
    "hungry.txt": "{% set text = 'x' * size %}{% for i in range(20000) %}{% endfor %}"
                  "{{ text | length }}",
    "echo.txt": "{{ text }}",
}
NO_TIME_LIMITS = {"render_timeout": 10 * PATIENCE, "request_timeout": 10 * PATIENCE}


def sized(number, size, rounds=0):
    return {"id": number, "template": "sized.txt", "context": {"size": size, "rounds": rounds}}


def renders(daemon):
    return metrics(daemon)["platen_render_duration_seconds_count"]


def settled_renders(daemon):
    counts = [0]
    while counts[-1] == 0 or len(set(counts[-4:])) > 1:
        time.sleep(0.05)
        counts.append(renders(daemon))
    return counts[-1]


@pytest.mark.parametrize("threads", [1, 4])
def test_lines_of_every_size_and_outcome_are_answered_once_and_in_order(serve, threads):
    daemon = serve(FILES, threads=threads, max_body=1000, access_log=True)
    chance = random.Random(threads)
    lines, wanted = [], []
    for number in range(2000):
        size = chance.choices([0, 50, 20_000, 600_000], [100, 100, 20, 1])[0]
        line, answer = chance.choices([
            (sized(number, size), [(number, 200, size)]),
            (sized(number, size, 30_000), [(number, 200, size)]),
            ({"id": number, "template": "failing.txt"}, [(number, 422, 0)]),
            (b"{", [(None, 400, 0)]),
            (b"x" * 200_000, [(None, 413, 0)]),
            (b" \t", []),
        ], [200, 2, 10, 10, 1, 10])[0]
        lines.append(line)
        wanted += answer
    assert [(line["id"], line["status"], len(line.get("output", "")))
            for line in batch(daemon, lines)] == wanted
    failed = sum(status != 200 for _, status, _ in wanted)
    wait_until(lambda: f"lines={len(wanted)} failed_lines={failed}" in daemon.log)
    assert renders(daemon) == sum(number is not None for number, _, _ in wanted)


def test_lines_are_rendered_at_once_and_all_stop_when_the_client_goes(serve):
    daemon = serve(FILES, threads=3, **NO_TIME_LIMITS)
    line = {"template": "holder.txt", "context": {"size": 4 * MIB}}
    with daemon.socket() as client:
        client.sendall(post("/v1/batch", lines_of([line] * 20)))
        wait_until(lambda: metrics(daemon)["platen_render_memory_bytes"] >= 12 * MIB)
        assert daemon.render("echo.txt", {"padding": "x" * MIB}).status == 200
        assert batch(daemon, [sized(1, 1)])[0]["output"] == "x"
    wait_for_requests(daemon, 0)
    assert metrics(daemon)["platen_render_memory_bytes"] == 0


def test_a_client_may_go_while_one_line_is_sent_and_others_are_rendered(serve):
    daemon = serve(FILES, threads=2, **NO_TIME_LIMITS)
    lines = [sized(0, 8 * MIB)] + [{"template": "endless.txt"}] * 9
    for _ in range(2):
        with daemon.socket() as client:
            client.sendall(post("/v1/batch", lines_of(lines)))
            wait_until(lambda: metrics(daemon)["platen_http_buffered_bytes"] >= 8 * MIB)
        wait_for_requests(daemon, 0)
        assert metrics(daemon)["platen_http_buffered_bytes"] == 0


@pytest.mark.parametrize("size", [20_000, 3 * MIB])
def test_a_batch_that_is_not_read_stops(serve, size):
    daemon = serve(FILES, threads=2, **NO_TIME_LIMITS)
    with daemon.socket() as client:
        client.sendall(post("/v1/batch", lines_of(sized(i, size) for i in range(5000))))
        assert settled_renders(daemon) * size < 32 * MIB  # the kernel's buffers hold most of it


def test_lines_do_not_fail_for_memory_that_their_own_batch_holds(serve):
    daemon = serve(FILES, threads=4, max_body=1000, max_buffered=MIB, max_render_memory=6 * MIB)
    hungry = {"template": "hungry.txt", "context": {"size": 4 * MIB}}
    replies = batch(daemon, [sized(i, 700_000, 20_000 * (i % 3)) for i in range(12)] + [hungry] * 6)
    assert [line.get("output") for line in replies] == ["x" * 700_000] * 12 + [str(4 * MIB)] * 6
    wait_until(lambda: metrics(daemon)["platen_http_buffered_bytes"] == 0)


def test_shutdown_lets_a_batch_finish(serve):
    daemon = serve(FILES, threads=3, shutdown_timeout=PATIENCE)
    with daemon.socket() as client:
        client.sendall(post("/v1/batch", lines_of(sized(i, 20_000) for i in range(800))))
        wait_until(lambda: renders(daemon) > 0)
        daemon.signal(signal.SIGTERM)
        replies = read_reply(client).body.splitlines()
    assert [json.loads(line)["id"] for line in replies] == [*range(800)]
    assert daemon.process.wait(PATIENCE) == 0


def test_strings_are_escaped_wherever_a_character_falls_in_a_block(serve):
    chance = random.Random(1)
    special = [*map(chr, range(1, 32)), *'""""\\\\\n\n\x7fé€😀']
    texts = ["".join(chance.choice(special) if chance.random() < density else "a"
                     for _ in range(length))
             for length in [*range(70), 500, 5000] for density in (0.03, 0.3, 1)]
    reply = serve(FILES).post("/v1/batch", lines_of(
        {"template": "echo.txt", "context": {"text": text}} for text in texts))
    assert reply.text == "".join(
        '{"id":null,"status":200,"output":%s}\n' % json.dumps(text, ensure_ascii=False)
        for text in texts)
