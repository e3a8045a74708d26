"""The case files through the daemon.

Cases with the same options share a process, which is reloaded for each. So they run quickly
under the sanitizers too, and a case would show what an earlier one had left behind.
"""

import collections
import json
import signal
import time

import case_files
import pytest
from harness import PATIENCE, write_files

MARKER = "number-of-the-case"


def cases_by_options():
    groups = collections.defaultdict(list)
    for path in case_files.paths():
        for case in case_files.load(path):
            options = case.get("options") or {}
            groups[json.dumps(options, sort_keys=True), "" if options else path.name].append(case)
    return list(groups.values())


def switch_to(daemon, directory):
    link = daemon.templates.with_name("next")
    link.symlink_to(directory)
    link.replace(daemon.templates)
    daemon.signal(signal.SIGHUP)
    deadline = time.monotonic() + PATIENCE
    while daemon.get(f"/v1/templates/{MARKER}-{directory.name}").status != 200:
        assert time.monotonic() < deadline, daemon.log


def as_error(problem, wanted):
    """The problem in the form of a case's error. A case need not give the whole message."""
    place = f"{problem['template']}:{problem['line']}" if "line" in problem else ""
    is_in_message = wanted and wanted["message"] in problem["detail"]
    message = wanted["message"] if is_in_message else problem["detail"]
    return {"code": problem["code"], "place": place, "message": message}


@pytest.mark.parametrize("cases", cases_by_options(), ids=lambda cases: cases[0]["name"])
def test_cases(serve, tmp_path, cases):
    write_files(tmp_path, {"settings.json": cases[0].get("options") or {}, "start/a": ""})
    (tmp_path / "current").symlink_to("start")
    # With `dev`, a broken template is not replaced by the previous case's.
    daemon = serve(templates=tmp_path / "current", config=tmp_path / "settings.json",
                   watch="off", dev=True, threads=1)
    got, wanted = {}, {}
    for number, case in enumerate(cases):
        write_files(tmp_path / str(number), {**case["files"], f"{MARKER}-{number}": "."})
        switch_to(daemon, tmp_path / str(number))
        reply = daemon.render(case["template"], case.get("context"))
        key = number, case["name"]
        wanted[key] = case.get("error") or case["expect"]
        got[key] = reply.text if reply.status == 200 else as_error(reply.json(), case.get("error"))
    assert got == wanted
