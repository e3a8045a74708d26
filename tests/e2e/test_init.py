"""`platen init`, and `platen email --format` for single parts."""

import subprocess

import pytest
from harness import PLATEN, ROOT, UNPRIVILEGED, environment, run_platen


def contents(directory):
    return {path.relative_to(directory): path.read_bytes()
            for path in directory.rglob("*") if path.is_file()}


def test_writes_the_starter_set(tmp_path):
    assert run_platen("init", cwd=tmp_path).status == 0
    assert contents(tmp_path / "templates") == contents(ROOT / "templates")


@pytest.mark.parametrize("name", ["a/b/c", "it's $(mine)", "empty"])
def test_the_printed_command_checks_the_new_directory(tmp_path, name):
    (tmp_path / "empty").mkdir()
    command = run_platen("init", name, cwd=tmp_path).out.splitlines()[-1]
    checked = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True,
                             env=environment({"PATH": str(PLATEN.parent)}))
    assert (checked.returncode, checked.stdout) == (0, "") and "0 faults" in checked.stderr


@pytest.mark.parametrize("name, cause", [
    (".", "not empty"), ("kept", "Not a directory"), ("", "cannot use")])
def test_overwrites_nothing(tmp_path, name, cause):
    (tmp_path / "kept").write_text("mine")
    result = run_platen("init", name, cwd=tmp_path)
    assert result.status == 2 and cause in result.err
    assert list(contents(tmp_path).values()) == [b"mine"]


def test_a_directory_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "locked").mkdir(mode=0o555)
    result = run_platen("init", "locked", cwd=tmp_path, wrapper=UNPRIVILEGED)
    assert result.status == 1 and "locked/" in result.err and "Permission denied" in result.err


def test_each_part_alone(cli):
    files = {"m.html": "<style>p{color:red}</style><p>Hi", "m.subject.txt": "For you"}
    whole = cli("email", "m", files=files).json()
    assert "color:red" in whole["html"]
    assert cli("email", "m", format="html").out == whole["html"]
    assert cli("email", "m", format="text").out == whole["text"]
    assert cli("email", "m", format="subject").out == "For you\n"


def test_a_part_that_is_not_there(cli):
    result = cli("email", "m", format="html", files={"m.txt": "Hi"})
    assert (result.status, result.out) == (1, "") and "no HTML part" in result.err
    assert "html or text or subject" in cli("email", "m", format="htm").err
