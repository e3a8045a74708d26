"""Builds the image and runs it. `make test-image` starts this; it takes some minutes.

Docker runs the container for real. buildah needs neither an engine nor a registry:
it builds on a base made from this machine's apt sources, and runs the image's own
command, user and variables in a chroot.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from harness import BUILD, ROOT, wait_until

TAG = "platen-test"
DISTRO = os.environ.get("PLATEN_TEST_DISTRO", "trixie")
LARGEST_IMAGE = 60_000_000


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


class Docker:
    def build(self):
        base = f"--build-arg=BASE=debian:{DISTRO}-slim"
        subprocess.run(["docker", "build", base, "-t", TAG, ROOT], check=True)
        image = json.loads(output_of("docker", "image", "inspect", TAG))[0]
        self.config, self.size = image["Config"], image["Size"]

    def start(self):
        self.container = output_of(
            "docker", "run", "-d", "--read-only", "--cap-drop=ALL", "-p", "127.0.0.1::8080", TAG
        )
        self.address = output_of("docker", "port", self.container, "8080/tcp")

    def run(self, *command):
        return subprocess.run(["docker", "exec", self.container, *command]).returncode

    def stop(self):
        output_of("docker", "stop", self.container)
        return int(output_of("docker", "wait", self.container))

    def remove(self):
        output_of("docker", "rm", "-f", self.container)


class Buildah:
    def __init__(self):
        self.folder = BUILD / "image"
        os.environ.update(BUILDAH_ISOLATION="chroot", STORAGE_DRIVER="vfs")
        self.buildah = ["buildah", "--root", self.folder / "storage"]

    def make_base(self):
        archive = self.folder / f"{DISTRO}.tar"
        if not archive.exists():
            partial = self.folder / "partial.tar"
            subprocess.run([ROOT / "tests/systems/make_debian.sh", DISTRO, partial], check=True)
            partial.rename(archive)
        container = output_of(*self.buildah, "from", "scratch")
        output_of(*self.buildah, "add", container, archive, "/")
        return output_of(*self.buildah, "commit", "--rm", "--quiet", container, "platen-base")

    def build(self):
        subprocess.run([ROOT / "config/make/packages.sh", "image"], check=True)
        self.folder.mkdir(parents=True, exist_ok=True)
        # The default format has no HEALTHCHECK.
        options = ["--pull-never", "--format=docker", f"--build-arg=BASE={self.make_base()}"]
        options.append(f"--build-arg=JOBS={len(os.sched_getaffinity(0))}")
        subprocess.run([*self.buildah, "bud", *options, "-t", TAG, ROOT], check=True)
        image = json.loads(output_of(*self.buildah, "inspect", "--type=image", TAG))
        self.config = image["Docker"]["config"]
        self.size = sum(layer["size"] for layer in json.loads(image["Manifest"])["layers"])

    def start(self):
        # A chroot shares this machine's network, so it keeps to loopback.
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self.container = output_of(*self.buildah, "from", "--pull-never", TAG)
        self.process = subprocess.Popen(
            self.command(*self.config["Entrypoint"], *self.config["Cmd"]), stdin=subprocess.DEVNULL
        )

    def command(self, *words):
        options = [f"--env=PLATEN_LISTEN={self.address}", "--mount=type=tmpfs,target=/dev/shm"]
        return [*self.buildah, "run", *options, self.container, "--", *words]

    def run(self, *command):
        return subprocess.run(self.command(*command), stdin=subprocess.DEVNULL).returncode

    def stop(self):
        """Signal platen itself, which is the last in buildah's chain of children."""
        process_id = self.process.pid
        while children := [
            child
            for task in Path(f"/proc/{process_id}/task").iterdir()
            for child in (task / "children").read_text().split()
        ]:
            process_id = int(children[0])
        os.kill(process_id, signal.SIGTERM)
        return self.process.wait(30)

    def remove(self):
        if self.process.poll() is None:
            self.stop()
        output_of(*self.buildah, "rm", self.container)
        output_of(*self.buildah, "rmi", "--all", "--force")


def choose_engine():
    name = os.environ.get("PLATEN_TEST_ENGINE")
    if not name:
        found = shutil.which("docker")
        runs = found and subprocess.run([found, "info"], capture_output=True).returncode == 0
        name = "docker" if runs else "buildah"
    return {"docker": Docker, "buildah": Buildah}[name]()


def post(container, path, body):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://{container.address}{path}", body.encode(), timeout=60) as reply:
        return reply.read().decode()


@pytest.fixture(scope="module")
def container():
    engine = choose_engine()
    engine.build()
    print(f"\nThe image holds {engine.size / 1e6:.1f} MB.")
    engine.start()
    try:
        wait_until(lambda: engine.run(*engine.config["Healthcheck"]["Test"][1:]) == 0, "health")
        yield engine
    finally:
        engine.remove()


def test_is_small_and_unprivileged(container):
    assert container.size < LARGEST_IMAGE
    assert container.config["User"] == "65532:65532"
    assert "PLATEN_LISTEN=0.0.0.0:8080" in container.config["Env"]


def test_starter_templates_pass_check(container):
    assert container.run("/usr/bin/platen", "check") == 0


@pytest.mark.parametrize("zone", ["Asia/Almaty", "Asia/Calcutta", "Europe/Kiev"])
def test_renders_an_email_in_a_time_zone(container, zone):
    context = json.loads((ROOT / "templates/receipt.sample.json").read_text())
    request = {"template": "receipt", "context": context, "locale": "de", "timezone": zone}
    email = json.loads(post(container, "/v1/email", json.dumps(request)))
    assert email["subject"] and email["text"] and 'style="' in email["html"]

    with pytest.raises(urllib.error.HTTPError, match="400"):
        post(container, "/v1/email", json.dumps({**request, "timezone": "Asia/Nowhere"}))


def test_spools_a_batch(container):
    context = json.loads((ROOT / "templates/welcome.sample.json").read_text())
    line = json.dumps({"template": "welcome.html", "context": {**context, "pad": "x" * 100_000}})
    replies = post(container, "/v1/batch", f"{line}\n" * 40).splitlines()
    assert [json.loads(reply)["status"] for reply in replies] == [200] * 40


def test_stops_on_sigterm(container):
    assert container.stop() == 0
