"""How a render's warnings reach callers, operators and the command line."""

import pytest

from wire import batch, problem

FILES = {
    "hello.txt": "Hello\n{{ user.name }}!",
    "many.txt": "".join("{{ a%d }}" % i for i in range(30)),
    "big.html": "<p>{{ 'x' * size }}</p>",
}
NOBODY = {"user": {}}
ADA = {"user": {"name": "Ada"}}


def check(warnings):
    [warning] = warnings
    assert set(warning) == {"code", "detail", "template", "line", "column"}
    assert (warning["code"], warning["template"], warning["line"]) == \
        ("missing_value", "hello.txt", 2)
    assert "name" in warning["detail"]


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES, dev=True, max_output=10_000)


def email(daemon, context, **members):
    return daemon.post("/v1/email", {"template": "hello", "context": context, **members})


def test_the_header_lists_the_codes_if_there_are_any(daemon):
    for reply in (daemon.render("hello.txt", NOBODY), daemon.post("/v1/render/many.txt"),
                  email(daemon, NOBODY), email(daemon, NOBODY, format="mime")):
        assert (reply.status, reply.headers["Platen-Warnings"]) == (200, "missing_value")
    assert "Platen-Warnings" not in daemon.render("hello.txt", ADA).headers


def test_json_replies_list_them_only_on_request(daemon):
    assert set(email(daemon, NOBODY).json()) == {"subject", "html", "text"}
    check(email(daemon, NOBODY, warnings=True).json()["warnings"])
    assert email(daemon, ADA, warnings=True).json()["warnings"] == []

    line = {"template": "hello.txt", "context": NOBODY}
    plain, text, mail, many = batch(daemon, [
        line, {**line, "warnings": True},
        {**line, "template": "hello", "kind": "email", "warnings": True},
        {"template": "many.txt", "warnings": True}])
    assert "warnings" not in plain and len(many["warnings"]) == 20
    check(text["warnings"])
    check(mail["warnings"])
    check(daemon.post("/preview/render", line).json()["warnings"])
    check(daemon.post("/v1/validate", {
        "source": FILES["hello.txt"], "name": "hello.txt", "context": NOBODY,
        "undefined": "lenient", "warnings": True}).json()["warnings"])


def test_fail_on_warning_is_a_member_and_a_setting(daemon, serve):
    found = problem(email(daemon, NOBODY, fail_on_warning=True), 422, "missing_value")
    assert (found["template"], found["line"]) == ("hello.txt", 2)
    problem(daemon.post("/v1/render/hello.txt?fail_on_warning=true", NOBODY), 422, "missing_value")
    problem(email(daemon, NOBODY, fail_on_warning="yes"), 400, "invalid_request")

    strict = serve(FILES, fail_on_warning=True)
    [line] = batch(strict, [{"template": "hello.txt", "context": NOBODY}])
    assert (line["status"], line["error"]["code"]) == (422, "missing_value")
    assert email(strict, ADA).status == email(strict, NOBODY, fail_on_warning=False).status == 200


def test_they_are_logged_once_and_without_the_data(serve):
    daemon = serve({"a.txt": "{{ user[key] }}", **FILES}, log_format="json")
    for _ in range(10):
        daemon.render("a.txt", {"user": {}, "key": "SECRET"})
    daemon.render("hello.txt", NOBODY)
    daemon.wait_for_log("hello.txt")
    assert [(record["template"], record["code"], record["line"])
            for record in daemon.log_records() if record["level"] == "warning"] == [
        ("a.txt", "missing_value", 1), ("hello.txt", "missing_value", 2)]
    assert "SECRET" not in daemon.log


@pytest.mark.parametrize("command, name", [("render", "hello.txt"), ("email", "hello")])
def test_commands_print_them_and_succeed(cli, command, name):
    result = cli(command, name, "--context=-", files=FILES, stdin=NOBODY)
    assert result.status == 0 and "Hello" in result.out
    assert result.err.startswith("hello.txt:2:") and result.err.endswith("[missing_value]\n")
    failed = cli(command, name, "--context=-", "--fail-on-warning", stdin=NOBODY)
    assert (failed.status, failed.out) == (1, "")


def test_the_email_command_lists_them_on_request(cli):
    result = cli("email", "hello", "--context=-", "--warnings", files=FILES, stdin=NOBODY)
    check(result.json()["warnings"])


def test_max_output_holds_for_an_emails_whole_json(daemon):
    assert daemon.post("/v1/email", {"template": "big", "context": {"size": 4000}}).status == 200
    # In the second case the parts fit, and their JSON does not.
    for size in 6000, 4990:
        reply = daemon.post("/v1/email", {"template": "big", "context": {"size": size}})
        assert "max_output" in problem(reply, 422, "limit_exceeded")["detail"]
