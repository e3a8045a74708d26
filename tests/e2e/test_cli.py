"""`platen render`, `platen email`, and how the command line is read."""

import email
import email.policy
import re
import subprocess

import pytest
from harness import PLATEN, environment, run_platen

MAIL = {
    "m.html": "<style>p { color: red }</style><p>Hi {{ name }}</p>",
    "m.subject.txt": "For {{ name }}",
    "m.de.html": "<p>Hallo {{ name }}</p>",
}


def test_render_prints_exactly_the_bytes(cli):
    result = cli("render", "a.txt", "--context", "-", files={"a.txt": "<{{ x }}>\n"},
                 stdin={"x": "é\0"})
    assert (result.status, result.stdout, result.err) == (0, "<é\0>".encode(), "")


def test_context_comes_from_a_file_or_is_empty(cli, tmp_path):
    (tmp_path / "c.json").write_text('{"x": 19.99}')
    assert cli("render", "a", files={"a": "[{{ x }}]"}, stdin="not read").out == "[]"
    assert cli("render", "a", context=tmp_path / "c.json").out == "[19.99]"


def test_error_shows_the_line_a_caret_and_the_callers(cli):
    files = {"a.txt": 'text\n{% include "b.txt" %}', "b.txt": "\n\n\t日本 {{ nobody }}"}
    result = cli("render", "a.txt", files=files, undefined="strict")
    assert (result.status, result.out) == (1, "")
    first, source, caret, caller = result.err.splitlines()
    assert re.match(r"b\.txt:3:8: .*nobody", first)
    assert source == "    3 |     日本 {{ nobody }}"
    assert caret == "      |             ^"
    assert re.fullmatch(r"  from a\.txt:2:\d+", caller)


def test_a_left_off_extension_is_the_best_guess(cli):
    files = {"a.txt": "", "b.txt.jinja": "", "c.txt": ""}
    assert "did you mean 'b.txt.jinja'" in cli("render", "b.txt", files=files).err


def test_error_sends_no_control_characters_to_the_terminal(cli):
    result = cli("render", "a.txt", files={"a.txt": "\x1b[2J{{ 1 / 0 }}"})
    assert result.status == 1
    assert "\x1b" not in result.err and r"\u001b[2J" in result.err


@pytest.mark.parametrize("name, context, message", [
    ("welcom.txt", "{}", "welcome.txt"),
    ("welcome.txt", '{\n"a": 1,}', "standard input:2:"),
    ("welcome.txt", "", "standard input"),
    ("welcome.txt", "[1]", "object"),
    ("../templates/welcome.txt", "{}", "../templates/welcome.txt"),
])
def test_fault_in_template_or_data_gives_1(cli, name, context, message):
    result = cli("render", name, "--context=-", files={"welcome.txt": "hi"}, stdin=context)
    assert (result.status, result.out) == (1, "")
    assert message in result.err


@pytest.mark.parametrize("arguments, message", [
    ([], "no command"),
    (["rendr"], "did you mean 'render'"),
    (["render"], "needs a template's name"),
    (["render", "a", "c.json"], "--context c.json"),
    (["render", "a", "--contxt", "c"], "did you mean '--context'"),
    (["render", "a", "--trim_blocks"], "did you mean '--trim-blocks'"),
    (["render", "a", "--no-trim-block"], "did you mean '--no-trim-blocks'"),
    (["render", "a", "-locale=de"], "did you mean '--locale'"),
    (["render", "a", "--no-dev=true"], "takes no value"),
    (["render", "a", "--context"], "--context needs a value"),
    (["render", "a", "--context", "missing.json"], "missing.json: No such file"),
    (["render", "a", "--format", "mime"], "takes no --format"),
    (["render", "a", "--timezone", "Europe/Nowhere"], "Europe/Nowhere"),
    (["email", "m", "--format", "eml"], "json or mime"),
    (["email", "m", "--header", "To: a@example.com"], "needs --format mime"),
    (["email", "m", "--format=mime", "--header", "To"], "NAME: VALUE"),
    (["email", "m", "--format=mime", "--header", "X-A: 1\r\nBcc: b@example.com"], "X-A"),
    (["email", "m", "--format=mime", "--header=X-A: 1", "--header=X-A: 2"], "twice"),
])
def test_wrong_call_gives_2(cli, arguments, message):
    result = cli(*arguments, files={"a": "", **MAIL})
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_name_after_two_dashes(cli, templates):
    (templates / "-a").write_text("dash")
    assert run_platen("--templates", templates, "render", "--", "-a").out == "dash"


def test_help_and_version():
    assert re.fullmatch(r"platen \d+\.\d+\.\d+\n", run_platen("--version").out)
    whole = run_platen("--help")
    assert whole.status == 0
    for command in ("serve", "render", "email", "check", "health"):
        assert f"platen {command}" in whole.out
    one = run_platen("email", "-h").out
    assert "--header" in one and "platen check" not in one


def test_full_disk_is_a_failure(templates):
    (templates / "a").write_text("text")
    with open("/dev/full", "w") as full:
        process = subprocess.run([PLATEN, "render", "a", "--templates", templates], stdout=full,
                                 stderr=subprocess.PIPE, env=environment())
    assert process.returncode == 1 and b"No space left" in process.stderr


def test_email_prints_what_the_daemon_returns(cli, serve):
    printed = cli("email", "m", "--context", "-", files=MAIL, stdin={"name": "Zoë"}).json()
    assert printed["subject"] == "For Zoë" and "<p style=" in printed["html"]
    request = {"template": "m", "context": {"name": "Zoë"}}
    assert serve().post("/v1/email", request).json() == printed


def test_email_options(cli):
    assert "<p>Hi </p>" in cli("email", "m", "--no-inline-css", files=MAIL).json()["html"]
    assert "Hallo" in cli("email", "m", "--locale", "de-AT").json()["html"]


def test_email_as_mime(cli):
    result = cli("email", "m", "--format", "mime", "--context", "-", "--header",
                 "To: Zoë <zoe@example.com>", "--header=X-Tag:a: b", files=MAIL,
                 stdin={"name": "Zoë"})
    message = email.message_from_bytes(result.stdout, policy=email.policy.default)
    assert message["Subject"] == "For Zoë"
    assert message["To"].addresses[0].display_name == "Zoë"
    assert message["X-Tag"] == "a: b"
    assert message.get_body(("plain",)).get_content().strip() == "Hi Zoë"


@pytest.mark.parametrize("command, name", [("render", "a.html"), ("email", "a")])
def test_a_path_in_place_of_a_name_is_explained(tmp_path, command, name):
    result = run_platen(command, f"{tmp_path}/{name}", templates=f"{tmp_path}/")
    assert result.status == 1 and f"below the template directory: '{name}'" in result.err


def test_json_in_place_of_a_context_file_is_explained(cli):
    result = cli("render", "a.txt", "--context", '{"a": 1}', files={"a.txt": ""})
    assert result.status == 2 and "--context -" in result.err
