"""Changes to the template directory reach a running daemon, in both watch modes."""

import os
import shutil
import signal
import subprocess
import threading
import time

import pytest
from harness import UNPRIVILEGED, wait_until, write_files

# With events the rescan is put off, so that it cannot cover for a missed event.
EVENTS = {"watch": "auto", "rescan_interval": 3600}
POLLING = {"watch": "poll", "rescan_interval": 0.02}
# The kernel refuses such a daemon a lease on the test's files, so it has only events to go by.
OTHER_USER = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups",
              "--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
LEASELESS = pytest.param(
    {**EVENTS, "wrapper": OTHER_USER}, id="no lease",
    marks=pytest.mark.skipif(os.geteuid() != 0, reason="only root can run it as another user"))
WITH_EVENTS = [pytest.param(EVENTS, id="events"), LEASELESS]
EVERY_MODE = [*WITH_EVENTS, pytest.param(POLLING, id="polling")]


@pytest.fixture(params=[EVENTS, POLLING], ids=["events", "polling"])
def watch(request, serve):
    return lambda *files, **options: serve(*files, **request.param, **options)


def wait_for_text(daemon, name, text):
    wait_until(lambda: daemon.render(name).text == text, f"{name} to give {text!r}")


def wait_for_status(daemon, name, status):
    wait_until(lambda: daemon.render(name).status == status, f"{name} to give {status}")


def repoint(link, target):
    temporary = link.with_name(link.name + "_tmp")
    temporary.symlink_to(target)
    temporary.rename(link)


class Load:
    """Renders one template from two threads until the block ends, and keeps what came."""

    def __init__(self, daemon, name):
        self.seen = set()
        self.done = threading.Event()
        self.threads = [threading.Thread(target=self.run, args=(daemon, name)) for _ in range(2)]

    def run(self, daemon, name):
        for _ in range(20_000):
            try:
                reply = daemon.render(name)
                self.seen.add(reply.text if reply.status == 200 else reply.status)
            except Exception as error:
                self.seen.add(repr(error))
            if self.done.wait(0.002):
                break

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        wait_until(lambda: self.seen, "the first reply")
        return self.seen

    def __exit__(self, *_):
        self.done.set()
        for thread in self.threads:
            thread.join()


def test_edit_in_place(watch):
    daemon = watch({"a.txt": "one"})
    daemon.write({"a.txt": "number two"})
    wait_for_text(daemon, "a.txt", "number two")
    assert daemon.get("/v1/templates").json()["generation"] == 2


def test_default_settings_find_an_edit_without_events(serve, templates):
    # No watch covers a hidden folder, so only the periodic rescan sees this.
    write_files(templates, {".hidden/a.txt": "one"})
    (templates / "a.txt").symlink_to(".hidden/a.txt")
    daemon = serve({"b.txt": "one"})
    daemon.write({"b.txt": "two"})
    wait_for_text(daemon, "b.txt", "two")
    daemon.write({".hidden/a.txt": "two"})
    wait_for_text(daemon, "a.txt", "two")


def test_edit_of_equal_size_and_time(watch, templates):
    daemon = watch({"a.txt": "one"})
    before = (templates / "a.txt").stat()
    daemon.write({"a.txt": "two"})
    os.utime(templates / "a.txt", ns=(before.st_atime_ns, before.st_mtime_ns))
    wait_for_text(daemon, "a.txt", "two")


def test_save_by_rename_gives_no_404(watch, templates):
    daemon = watch({"a.txt": "one"})
    with Load(daemon, "a.txt") as seen:
        daemon.write({".a.txt.tmp": "two"})
        (templates / ".a.txt.tmp").rename(templates / "a.txt")
        wait_for_text(daemon, "a.txt", "two")
        # As Vim does it: the file is gone for a moment.
        (templates / "a.txt").rename(templates / "a.txt~")
        time.sleep(0.02)
        daemon.write({"a.txt": "three"})
        wait_for_text(daemon, "a.txt", "three")
    assert seen <= {"one", "two", "three"}
    assert daemon.render("a.txt~").status == 404


def test_new_and_deleted_file(watch, templates):
    daemon = watch()
    daemon.write({"a.txt": "new"})
    wait_for_text(daemon, "a.txt", "new")
    (templates / "a.txt").unlink()
    wait_for_status(daemon, "a.txt", 404)


def test_new_renamed_and_deleted_folder(watch, templates):
    daemon = watch({"a.txt": ""})
    daemon.write({"x/y/b.txt": "one"})
    wait_for_text(daemon, "x/y/b.txt", "one")
    (templates / "x").rename(templates / "z")
    wait_for_text(daemon, "z/y/b.txt", "one")
    assert daemon.render("x/y/b.txt").status == 404
    daemon.write({"z/y/b.txt": "two"})
    wait_for_text(daemon, "z/y/b.txt", "two")
    shutil.rmtree(templates / "z")
    wait_for_status(daemon, "z/y/b.txt", 404)


def test_changed_layout_reaches_its_children(watch):
    child = '{% extends "layout.txt" %}{% block b %}child{% endblock %}'
    daemon = watch({"layout.txt": "({% block b %}{% endblock %})", "a.txt": child})
    daemon.write({"layout.txt": "[{% block b %}{% endblock %}]"})
    wait_for_text(daemon, "a.txt", "[child]")


@pytest.mark.parametrize("below", ["", "mail"], ids=["itself", "a parent"])
def test_repointed_link(watch, tmp_path, below):
    write_files(tmp_path / "one" / below, {"a.txt": "one"})
    write_files(tmp_path / "two" / below, {"a.txt": "two"})
    repoint(tmp_path / "current", "one")
    daemon = watch(templates=tmp_path / "current" / below)
    repoint(tmp_path / "current", "two")
    wait_for_text(daemon, "a.txt", "two")
    daemon.write({"a.txt": "edited"})
    wait_for_text(daemon, "a.txt", "edited")


def test_config_map_swaps_are_whole(watch, templates):
    def publish(version):
        files = {"a.txt": f'{version}{{% include "parts/b.txt" %}}', "parts/b.txt": f"{version}"}
        write_files(templates / f"..{version}", files)
        repoint(templates / "..data", f"..{version}")
        shutil.rmtree(templates / f"..{version - 1}", ignore_errors=True)

    publish(0)
    (templates / "a.txt").symlink_to("..data/a.txt")
    (templates / "parts").symlink_to("..data/parts")
    daemon = watch()
    with Load(daemon, "a.txt") as seen:
        for version in range(1, 21):
            publish(version)
            time.sleep(0.005)
            if version % 10 == 0:
                wait_for_text(daemon, "a.txt", f"{version}{version}")
    assert seen <= {f"{version}{version}" for version in range(21)}
    names = [entry["name"] for entry in daemon.get("/v1/templates").json()["templates"]]
    assert names == ["a.txt", "parts/b.txt"]


def test_broken_edit_keeps_serving_and_is_logged_once(watch):
    daemon = watch({"a.txt": "good", "b.txt": "one"}, log_format="json")
    daemon.write({"a.txt": "\n{% if %}"})
    daemon.wait_for_log("broken file")
    assert daemon.render("a.txt").text == "good"
    assert daemon.get("/v1/templates/a.txt").json()["status"] == "stale"

    daemon.write({"b.txt": "two"})
    wait_for_text(daemon, "b.txt", "two")
    daemon.write({"a.txt": "mended"})
    wait_for_text(daemon, "a.txt", "mended")
    errors = [record for record in daemon.log_records() if record["level"] == "error"]
    assert [(error["file"], error["line"]) for error in errors] == [("a.txt", 2)]


def test_dev_reports_a_broken_edit_at_once(watch):
    daemon = watch({"a.txt": "good"}, dev=True)
    daemon.wait_for_log(f"{daemon.url}/preview")
    daemon.write({"a.txt": "{% if %}"})
    wait_for_status(daemon, "a.txt", 500)
    assert daemon.render("a.txt").json()["code"] == "template_broken"


def test_vanished_directory_keeps_the_cache(watch, templates, tmp_path):
    daemon = watch({"a.txt": "one"})
    templates.rename(tmp_path / "gone")
    daemon.wait_for_log("No such file or directory")
    assert daemon.render("a.txt").text == "one"
    templates.mkdir()
    daemon.wait_for_log("An empty directory")
    assert daemon.render("a.txt").text == "one"
    assert daemon.get("/readyz").status == 200
    daemon.write({"a.txt": "two"})
    wait_for_text(daemon, "a.txt", "two")
    assert daemon.log.count("cannot reload") == 2


def test_steady_rewriting_fails_no_request(watch):
    daemon = watch({"a.txt": "0."})
    versions = iter(range(1, 100_000))

    def rewrite():
        daemon.write({"a.txt": f"{next(versions)}."})
        return len(seen) > 1

    with Load(daemon, "a.txt") as seen:
        wait_until(rewrite, "a reload amid the writes")
    assert all(str(text).endswith(".") for text in seen), seen


def test_file_that_turns_unreadable_goes_stale(watch, templates):
    daemon = watch({"a.txt": "good"}, wrapper=UNPRIVILEGED)
    (templates / "a.txt").chmod(0)
    daemon.wait_for_log("Permission denied")
    assert daemon.render("a.txt").text == "good"
    (templates / "a.txt").chmod(0o644)
    wait_until(lambda: daemon.get("/v1/templates/a.txt").json()["status"] == "ok")


def test_warnings_are_logged_once(watch, templates):
    os.mkfifo(templates / "pipe.txt")
    daemon = watch({"old.txt": "café".encode("cp1252"), "a.txt": "one"})
    daemon.write({"a.txt": "two"})
    wait_for_text(daemon, "a.txt", "two")
    assert daemon.log.count("pipe.txt") == 1
    assert daemon.log.count("old.txt") == 1


def test_link_repointed_outside_stops_serving(watch, templates, tmp_path):
    write_files(tmp_path, {"outside.txt": "private", "templates/a.txt": "inside"})
    (templates / "link.txt").symlink_to("a.txt")
    daemon = watch()
    with Load(daemon, "link.txt") as seen:
        repoint(templates / "link.txt", "../outside.txt")
        wait_for_status(daemon, "link.txt", 404)
    assert seen <= {"inside", 404}


def test_only_sighup_reloads_with_watch_off(serve):
    daemon = serve({"a.txt": "one"}, watch="off", rescan_interval=0.01)
    daemon.write({"a.txt": "two"})
    time.sleep(0.4)
    assert daemon.render("a.txt").text == "one"
    daemon.signal(signal.SIGHUP)
    wait_for_text(daemon, "a.txt", "two")


def serve_watching(serve, files, **options):
    """A daemon whose watches are known to be in place."""
    daemon = serve({**files, "probe.txt": "one"}, **options)
    daemon.write({"probe.txt": "two"})
    wait_for_text(daemon, "probe.txt", "two")
    return daemon


@pytest.mark.parametrize("mode", EVERY_MODE)
def test_stalled_writers_outlast_the_deadline(serve, templates, mode):
    names = [f"{number}.txt" for number in range(40)]
    page = "".join(f'{{% include "{name}" %}}' for name in names)
    daemon = serve_watching(serve, {"all.txt": page, **dict.fromkeys(names, "old.")}, **mode)
    files = [open(templates / name, "wb", buffering=0) for name in [*names, "new.txt"]]
    for file in files[::2]:
        file.write(b"ne")
    daemon.write({"probe.txt": "three"})
    wait_for_text(daemon, "probe.txt", "three")
    daemon.wait_for_log("still being written", len(files))

    daemon.write({"probe.txt": "four"})
    daemon.signal(signal.SIGHUP)
    wait_for_text(daemon, "probe.txt", "four")
    assert daemon.render("all.txt").text == "old." * len(names)
    assert daemon.render("new.txt").status == 404
    for file in files:
        file.write(b"new."[file.tell():])
        file.close()
    wait_for_text(daemon, "all.txt", "new." * len(names))
    wait_for_text(daemon, "new.txt", "new.")


@pytest.mark.parametrize("mode", WITH_EVENTS)
def test_file_that_is_renamed_while_it_is_written(serve, templates, mode):
    daemon = serve_watching(serve, {"a.txt": "old"}, **mode)
    with open(templates / "a.tmp", "wb", buffering=0) as file:
        (templates / "a.tmp").rename(templates / "a.txt")
        file.write(b"ne")
        daemon.wait_for_log("still being written")
        assert daemon.render("a.txt").text == "old"
        file.write(b"w")
    wait_for_text(daemon, "a.txt", "new")


def test_start_beside_a_writer(serve, templates):
    with open(templates / "a.txt", "wb", buffering=0) as file:
        file.write(b"ne")
        daemon = serve({"b.txt": "b"}, watch="off")
        assert "being written" in daemon.render("a.txt").json()["detail"]
        assert daemon.render("b.txt").text == "b"
        file.write(b"w")
    wait_for_text(daemon, "a.txt", "new")


def test_file_that_is_emptied_on_purpose(watch):
    daemon = watch({"a.txt": "one"})
    daemon.write({"a.txt": ""})
    wait_for_text(daemon, "a.txt", "")


@pytest.mark.parametrize("mode", WITH_EVENTS)
def test_touch_is_no_writer(serve, templates, mode):
    daemon = serve_watching(serve, {"a.txt": "one", "b.txt": "b"}, **mode)
    subprocess.run("printf two >a.txt; touch -m -c a.txt b.txt", shell=True, cwd=templates,
                   check=True)
    wait_for_text(daemon, "a.txt", "two")
    assert "still being written" not in daemon.log


GIT = "git -c user.name=test -c user.email=test@example.com --git-dir=../git --work-tree=."


@pytest.mark.parametrize("mode", EVERY_MODE)
@pytest.mark.parametrize("command", [
    "cp -r ../$1/. .",
    "rsync -r --ignore-times ../$1/ .",
    "tar -cC ../$1 . | tar -x",
    f"{GIT} checkout -q $1",
], ids=lambda command: command.split()[0])
def test_deployments_serve_only_whole_files(serve, templates, tmp_path, mode, command):
    names = [f"parts/{number}.txt" for number in range(100)]
    page = "".join(f'{{% include "{name}" %}}' for name in names)
    # Each part prints its one letter at the very end.
    for version in "ba":
        files = {"all.txt": page, **dict.fromkeys(names, f"{{#{' ' * 20_000}#}}{version}")}
        write_files(tmp_path / version, files)
        write_files(templates, files)
        if "git" in command:
            subprocess.run(f"{GIT} init -q && {GIT} add -A && {GIT} commit -qm {version} && "
                           f"{GIT} tag {version}", shell=True, cwd=templates, check=True)
    daemon = serve(**mode)
    with Load(daemon, "all.txt") as seen:
        subprocess.run(["sh", "-c", command, "sh", "b"], cwd=templates, check=True)
        wait_for_text(daemon, "all.txt", "b" * len(names))
    assert {len(str(text)) for text in seen} == {len(names)}, seen
    assert "broken file" not in daemon.log


def test_rsync_at_work_holds_the_files_before_it_back(watch, templates):
    daemon = serve_watching(watch, {"a.txt": '1{% include "b.txt" %}', "b.txt": "1"})
    with Load(daemon, "a.txt") as seen:
        daemon.write({".a.txt.Xy12Zq": '2{% include "b.txt" %}', ".b.txt.Ab34Cd": "2"})
        (templates / ".a.txt.Xy12Zq").rename(templates / "a.txt")
        time.sleep(0.5)
        (templates / ".b.txt.Ab34Cd").rename(templates / "b.txt")
        wait_for_text(daemon, "a.txt", "22")
    assert seen <= {"11", "22"}


def test_config_map_waits_for_the_links_of_new_keys(watch, templates):
    page = '{% include "b" ~ ".txt" %}'
    write_files(templates, {"..1/a.txt": "one", "..2/a.txt": page, "..2/b.txt": "two"})
    repoint(templates / "..data", "..1")
    (templates / "a.txt").symlink_to("..data/a.txt")
    daemon = watch()
    with Load(daemon, "a.txt") as seen:
        repoint(templates / "..data", "..2")
        time.sleep(0.4)
        (templates / "b.txt").symlink_to("..data/b.txt")
        wait_for_text(daemon, "a.txt", "two")
    assert seen <= {"one", "two"}


def test_page_waits_for_a_new_include_but_not_for_ever(serve):
    daemon = serve_watching(serve, {"a.txt": "one"}, **EVENTS)
    with Load(daemon, "a.txt") as seen:
        start = time.monotonic()
        daemon.write({"a.txt": '{% include "b.txt" %}'})
        time.sleep(0.05)
        daemon.write({"b.txt": "two"})
        # A very busy machine may have paused this test for longer than the daemon waits.
        was_in_time = time.monotonic() - start < 0.45
        wait_for_text(daemon, "a.txt", "two")
    assert seen <= {"one", "two"} or not was_in_time
    daemon.write({"a.txt": '{% include "c.txt" %}'})
    wait_for_status(daemon, "a.txt", 422)
