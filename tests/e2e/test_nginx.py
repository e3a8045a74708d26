"""The shipped nginx configuration loses no request while replicas restart or die."""

import collections
import contextlib
import http.client
import json
import os
import re
import shutil
import socket
import subprocess
import threading
import time

import pytest
from harness import PATIENCE, ROOT, wait_until

# Clients connect from 127.0.0.1, so none can take a port here while its replica is down.
HOST = "127.0.80.1"
MOST_REQUESTS = 20_000


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


@contextlib.contextmanager
def nginx(folder, replicas):
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    text = (ROOT / "docker/nginx.conf").read_text()
    for shipped, local in {
        "/tmp/": f"{folder}/",
        "listen 8080": f"listen {HOST}:{port}",
        "platen-1:8080": replicas[0].address,
        "platen-2:8080": replicas[1].address,
    }.items():
        assert shipped in text
        text = text.replace(shipped, local)
    (folder / "nginx.conf").write_text(text)
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    directives = "daemon off;" + (" user root;" if os.geteuid() == 0 else "")
    command = [program, "-p", folder, "-c", folder / "nginx.conf", "-g", directives]
    with subprocess.Popen(command) as process:
        try:
            wait_until(lambda: accepts(port), "nginx")
            yield port
        finally:
            process.terminate()


def send_requests(port, outcomes, done):
    connection = http.client.HTTPConnection(HOST, port, timeout=PATIENCE)
    for number in range(MOST_REQUESTS):
        try:
            connection.request("POST", "/v1/render/a.txt", json.dumps({"n": number}))
            reply = connection.getresponse()
            replica, _, echo = reply.read().decode().partition(" ")
            outcomes.append(replica if echo == str(number) else f"status {reply.status}")
        except (OSError, http.client.HTTPException) as error:
            outcomes.append(repr(error))
            connection.close()
        if done.wait(0.001):
            break
    connection.close()


@pytest.fixture
def start_replica(serve, tmp_path):
    def start(name, address=f"{HOST}:0"):
        return serve({"a.txt": name + " {{ n }}"}, templates=tmp_path / name, listen=address)

    return start


def test_rolling_restart_and_kill(start_replica, tmp_path):
    replicas = [start_replica("old0"), start_replica("old1")]
    outcomes, done = [], threading.Event()

    def wait_for_replies_from(name):
        start = len(outcomes)
        wait_until(lambda: outcomes[start:].count(name) >= 30, f"replies from {name}")

    with nginx(tmp_path, replicas) as port:
        clients = [threading.Thread(target=send_requests, args=(port, outcomes, done))
                   for _ in range(4)]
        for client in clients:
            client.start()
        try:
            for index in (0, 1):
                wait_for_replies_from(f"old{index}")
                replicas[index].stop()
                replicas[index] = start_replica(f"new{index}", replicas[index].address)
                wait_for_replies_from(f"new{index}")
            replicas[0].kill()
            wait_for_replies_from("new1")
        finally:
            done.set()
            for client in clients:
                client.join()
    assert set(outcomes) == {"old0", "old1", "new0", "new1"}, collections.Counter(outcomes)


def rendered_count(replicas):
    pattern = r"^platen_template_renders_total\{.*\} (\d+)"
    return sum(int(count) for replica in replicas
               for count in re.findall(pattern, replica.get("/metrics").text, re.MULTILINE))


def test_a_batch_that_is_not_read_waits(serve, tmp_path):
    lines, size = 600, 250_000
    replicas = [serve({"a.txt": "{{ 'x' * n }}"}, listen=f"{HOST}:0") for _ in range(2)]
    line = json.dumps({"template": "a.txt", "context": {"n": size}}) + "\n"
    with nginx(tmp_path, replicas) as port:
        connection = http.client.HTTPConnection(HOST, port, timeout=PATIENCE)
        connection.request("POST", "/v1/batch", line * lines)
        counts = [wait_until(lambda: rendered_count(replicas), "the batch to start")]
        while len(counts) < 5 or len(set(counts[-5:])) > 1:
            time.sleep(0.1)
            counts.append(rendered_count(replicas))
        # The sockets' buffers hold a good deal: newer kernels let one grow to 32 MiB.
        assert counts[-1] < lines / 2
        assert len(connection.getresponse().read().splitlines()) == lines
