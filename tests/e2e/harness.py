"""Runs the real program for the end-to-end tests. The fixtures are in conftest.py."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PLATEN_TEST_BUILD", ROOT / "build")).resolve()
PLATEN = BUILD / "platen"
# What tests/package.json lists; NODE_PATH=NODE_MODULES lets a script require it.
NODE_MODULES = ROOT / "build/test-packages/node_modules"
SANITIZE = os.environ.get("PLATEN_TEST_SANITIZE", "")
COUNTS_COVERAGE = bool(os.environ.get("PLATEN_TEST_COVERAGE"))
# Only a failing test waits this long, so it can allow for a very busy machine.
PATIENCE = 30
# A wrapper under which even root obeys file permissions.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (os.geteuid() == 0)


def wait_until(condition, what="the condition", timeout=PATIENCE):
    """Return the first true result of condition()."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.01)
    return result


def as_bytes(content):
    """Bytes stay as they are, text becomes UTF-8 and anything else JSON."""
    if isinstance(content, bytes):
        return content
    return (content if isinstance(content, str) else json.dumps(content)).encode()


def write_files(directory, files):
    directory.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        path = directory / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(as_bytes(content))


def as_flags(settings):
    """Turn max_body=10 into --max-body=10."""
    return [
        f"--{key.replace('_', '-')}={json.dumps(value) if isinstance(value, bool) else value}"
        for key, value in settings.items()
    ]


def environment(extra=None):
    clean = {key: value for key, value in os.environ.items() if not key.startswith("PLATEN_")}
    # By default a sanitizer exits with 1, which looks like a fault in a template.
    clean["ASAN_OPTIONS"] = clean["UBSAN_OPTIONS"] = clean["TSAN_OPTIONS"] = "exitcode=99"
    return {**clean, **(extra or {})}


class Result:
    """A finished command: `status`, `stdout` as bytes, and `out` and `err` as text."""

    def __init__(self, process):
        self.status = process.returncode
        self.stdout = process.stdout
        self.out = process.stdout.decode()
        self.err = process.stderr.decode()

    def json(self):
        return json.loads(self.stdout)


def run_platen(*arguments, stdin=b"", env=None, cwd=None, wrapper=(), program=PLATEN, **settings):
    command = [*wrapper, program, *arguments, *as_flags(settings)]
    result = Result(
        subprocess.run(
            command, input=as_bytes(stdin), env=environment(env), cwd=cwd,
            capture_output=True, timeout=PATIENCE,
        )
    )
    assert result.status in (0, 1, 2), result.err
    return result


class Reply:
    """An HTTP reply: `status`, `headers`, `body` as bytes, `text` and json()."""

    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    @property
    def text(self):
        return self.body.decode()

    def json(self):
        return json.loads(self.body)

    def __repr__(self):
        return f"<{self.status} {self.body[:300]!r}>"


class Daemon:
    """`platen serve`, ready for requests. `address` is "HOST:PORT" or "unix:PATH"."""

    def __init__(self, templates, log_path, arguments=(), env=None, wrapper=(), program=PLATEN,
                 **settings):
        self.templates = templates
        self.log_path = log_path
        flags = as_flags({"templates": templates, "listen": "127.0.0.1:0", **settings})
        with open(log_path, "wb") as log:
            self.process = subprocess.Popen(
                [*wrapper, program, "serve", *flags, *arguments],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment(env),
            )
        self.finished = False
        try:
            self.address = wait_until(self._logged_address, "the daemon to listen")
        except BaseException:
            self.kill()
            raise
        self.url = f"http://{self.address}"
        self.host, _, port = self.address.rpartition(":")
        self.port = int(port) if port.isdigit() else None

    def _logged_address(self):
        assert self.process.poll() is None, f"the daemon exited:\n{self.log}"
        found = re.search(r'listening on (?:http://)?([^\s"]+)[\s"]', self.log)
        return found and found[1]

    @property
    def log(self):
        """Every whole line so far."""
        written = self.log_path.read_bytes()
        return written[: written.rfind(b"\n") + 1].decode()

    def log_records(self):
        """The lines of a daemon started with log_format="json"."""
        return [json.loads(line) for line in self.log.splitlines()]

    def wait_for_log(self, text, count=1):
        wait_until(lambda: self.log.count(text) >= count, f"{text!r} in the log")

    def write(self, files):
        write_files(self.templates, files)

    def socket(self):
        """A connected socket, for tests that speak HTTP themselves."""
        if not self.address.startswith("unix:"):
            return socket.create_connection((self.host.strip("[]"), self.port), PATIENCE)
        connected = socket.socket(socket.AF_UNIX)
        connected.settimeout(PATIENCE)
        connected.connect(self.address.removeprefix("unix:"))
        return connected

    def connection(self):
        """An http.client connection, for keep-alive."""
        host = self.address if self.port else "localhost"
        connection = http.client.HTTPConnection(host, timeout=PATIENCE)
        connection.sock = self.socket()
        return connection

    def request(self, method, path, body=None, headers=None):
        connection = self.connection()
        try:
            content = None if body is None else as_bytes(body)
            connection.request(method, path, content, headers or {})
            return Reply(connection.getresponse())
        finally:
            connection.close()

    def get(self, path, headers=None):
        return self.request("GET", path, headers=headers)

    def post(self, path, body=b"", headers=None):
        return self.request("POST", path, body, headers)

    def render(self, template, context=None, **members):
        envelope = {"template": template, "context": {} if context is None else context}
        return self.post("/v1/render", {**envelope, **members})

    def signal(self, number):
        self.process.send_signal(number)

    def wait(self):
        """Return the exit status."""
        self.finished = True
        try:
            return self.process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self.kill()
            raise

    def stop(self):
        """A sanitizer's report changes the exit status, and so fails the test."""
        if not self.finished:
            self.signal(signal.SIGTERM)
            assert self.wait() == 0, self.log

    def kill(self):
        self.finished = True
        self.process.kill()
        self.process.wait()
