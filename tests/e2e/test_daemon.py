"""Starting, stopping, `platen health` and the log."""

import contextlib
import os
import re
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from harness import PATIENCE, PLATEN, environment, run_platen, wait_until
from wire import ask, head

NEW_NAMESPACE = ("unshare", "--user", "--map-root-user", "--pid", "--fork", "--kill-child",
                 "--mount-proc")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_signal_stops_it_cleanly(serve, number):
    daemon = serve()
    daemon.signal(number)
    assert daemon.wait() == 0
    assert f"signal={number.name}" in daemon.log


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_signal_stops_it_as_process_1(serve, number):
    if subprocess.run([*NEW_NAMESPACE, "true"], capture_output=True).returncode != 0:
        pytest.skip("this system allows no PID namespace")
    daemon = serve(wrapper=NEW_NAMESPACE)
    parent = daemon.process.pid
    child = int(Path(f"/proc/{parent}/task/{parent}/children").read_text())
    assert re.search(r"NSpid:.*\t1\n", Path(f"/proc/{child}/status").read_text())
    os.kill(child, number)
    assert daemon.wait() == 0


def test_broken_file_stops_it_only_with_fail_on_error(cli, serve):
    files = {"good.txt": "fine", "bad.txt": "{% if %}"}
    refused = cli("serve", files=files, listen="127.0.0.1:0", fail_on_error=True)
    assert refused.status == 1
    assert "bad.txt" in refused.err and "listening" not in refused.err

    daemon = serve()
    assert daemon.render("good.txt").text == "fine"
    assert daemon.render("bad.txt").json()["code"] == "template_broken"


def test_missing_directory_is_a_wrong_setting(tmp_path):
    result = run_platen("serve", templates=tmp_path / "nowhere", listen="127.0.0.1:0")
    assert result.status == 2
    assert "nowhere" in result.err and "No such file" in result.err


def test_address_in_use_is_a_wrong_setting(cli, serve):
    result = cli("serve", listen=serve().address)
    assert result.status == 2
    assert "in use" in result.err


@pytest.mark.parametrize("listen", ["127.0.0.1:0", "unix:{}/socket"])
def test_health(serve, tmp_path_factory, listen):
    daemon = serve(listen=listen.format(tmp_path_factory.mktemp("s")), token="secret")
    assert run_platen("health", env={"PLATEN_LISTEN": daemon.address}).status == 0


def test_health_fails_while_draining_and_afterwards(serve, tmp_path_factory):
    daemon = serve(listen=f"unix:{tmp_path_factory.mktemp('s')}/socket", drain_delay=20)
    daemon.signal(signal.SIGTERM)
    daemon.wait_for_log("shutting down")
    draining = run_platen("health", listen=daemon.address)
    assert draining.status == 1 and "503" in draining.err
    daemon.kill()
    gone = run_platen("health", listen=daemon.address)
    assert gone.status == 1 and "no answer" in gone.err


@contextlib.contextmanager
def serving_on_a_unix_socket(templates, path, redirection="", **streams):
    """Gives the process and a connection to it, without reading its log."""
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", PLATEN, "serve", "--access-log",
               f"--templates={templates}", f"--listen=unix:{path}"]
    with subprocess.Popen(command, env=environment(), **streams) as process, \
            socket.socket(socket.AF_UNIX) as client:
        try:
            client.settimeout(PATIENCE)
            wait_until(lambda: client.connect_ex(str(path)) == 0, "the daemon to listen")
            yield process, client
        finally:
            process.kill()


@pytest.mark.parametrize("redirection", ["<&-", "2>&-", "<&- >&- 2>&-"])
def test_closed_standard_descriptors_do_no_harm(templates, tmp_path_factory, redirection):
    path = tmp_path_factory.mktemp("s") / "socket"
    with serving_on_a_unix_socket(templates, path, redirection) as (process, client):
        assert ask(client, head("/healthz", "GET")).status == 200
        client.close()
        process.terminate()
        assert process.wait(PATIENCE) == 0


@pytest.mark.parametrize("reader_returns", [False, True])
def test_a_stalled_log_reader_only_loses_lines(templates, tmp_path_factory, reader_returns):
    path = tmp_path_factory.mktemp("s") / "socket"
    count = 1500
    with serving_on_a_unix_socket(templates, path, stderr=subprocess.PIPE) as (process, client):
        for _ in range(count):
            assert ask(client, head("/healthz", "GET", X_Forwarded_For="x" * 1000)).status == 200
        text = ask(client, head("/metrics", "GET")).text
        dropped = int(re.search(r"^platen_log_dropped_lines_total (\d+)", text, re.MULTILINE)[1])
        assert dropped > 0
        client.close()
        process.terminate()
        if reader_returns:
            log = process.stderr.read().decode()
            assert log.count("x" * 1000 + "\n") == count - dropped
        assert process.wait(PATIENCE) == 0


ODD_NAME = 'a"\\\n2030-01-01T00:00:00.000Z error forged \x1b[2J\u2028é.txt'


def test_json_log_holds_any_name(serve, templates):
    (templates / os.fsdecode(b"caf\xe9.txt")).touch()
    daemon = serve({ODD_NAME: "{% if %}"}, log_format="json")
    records = daemon.log_records()
    assert {record.get("file") for record in records} == {ODD_NAME, "caf\ufffd.txt", None}
    for record in records:
        assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", record["time"])
        assert record["level"] in ("info", "warning", "error") and record["message"]


def test_text_log_cannot_be_forged(serve):
    log = serve({ODD_NAME: "{% if %}"}).log
    assert r'file="a\"\\\n2030-01-01T00:00:00.000Z error forged \u001b[2J\u2028é.txt"' in log
    assert not any(line.startswith("2030") for line in log.splitlines())


def test_long_text_is_cut_between_characters(serve, templates):
    folder = templates.joinpath(*["é\x01" * 80] * 8)
    folder.mkdir(parents=True)
    os.mkfifo(folder / "pipe")
    [name] = [r["file"] for r in serve(log_format="json").log_records() if "file" in r]
    assert name.endswith("...") and str(folder.relative_to(templates)).startswith(name[:-3])
