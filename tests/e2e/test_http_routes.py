"""The routes, their replies and their problems."""

import email
import email.policy
import json
import re

import jsonschema
import pytest

from harness import ROOT, wait_until
from wire import batch, lines_of, problem

FILES = {
    "hello.txt": "Hello {{ name }}!",
    "hello.de.txt": "Hallo {{ name }}!",
    "page.html": "<p>{{ name }}</p>",
    "data.json.j2": "{{ value | tojson }}",
    "a b/ü.txt": "nested",
    "clock.txt": "{{ 0 | format_datetime('HH:mm') }}",
    "empty.txt": "",
    "divide.txt": "so far\n  {{ 1 // n }}",
    "outer.txt": "{% include 'divide.txt' %}",
    "huge.txt": "{% for i in range(99999) %}{{ 'x' * 1000 }}{% endfor %}",
    "broken.txt": "fine\n{% if %}",
    "receipt.html": "<style>p { color: red }</style><p>Thanks, {{ user.name }}</p>",
    "receipt.subject.txt": "For {{ user.name }}",
    "receipt.sample.json": {"user": {"name": "Sam"}},
    "plain.txt": "Only text",
}
RECEIPT = {"template": "receipt", "context": {"user": {"name": "Zoë & Co"}}}


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES, allow_source=True, max_output=1 << 20, max_body=1 << 20)


@pytest.mark.parametrize("name, context, content_type, text", [
    ("hello.txt", {"name": "<Zoë\0>"}, "text/plain", "Hello <Zoë\0>!"),
    ("page.html", {"name": "<b>"}, "text/html", "<p>&lt;b&gt;</p>"),
    ("data.json.j2", {"value": [1]}, "application/json", "[1]"),
    ("empty.txt", {}, "text/plain", ""),
])
def test_both_render_routes(daemon, name, context, content_type, text):
    for reply in daemon.render(name, context), daemon.post(f"/v1/render/{name}", context):
        assert (reply.status, reply.text) == (200, text)
        assert reply.headers["Content-Type"] == f"{content_type}; charset=utf-8"


def test_context_is_optional(daemon):
    assert daemon.post("/v1/render", {"template": "hello.txt"}).text == "Hello !"
    assert daemon.post("/v1/render", {"template": "hello.txt", "context": None}).text == "Hello !"
    assert daemon.post("/v1/render/hello.txt").text == "Hello !"


def test_options_as_members_and_as_query_arguments(daemon):
    assert daemon.render("hello.txt", {"name": "A"}, locale="de-AT").text == "Hallo A!"
    assert daemon.post("/v1/render/hello.txt?locale=de-AT&", {"name": "A"}).text == "Hallo A!"
    assert daemon.render("clock.txt", timezone="Asia/Tokyo").text == "09:00"
    assert daemon.post("/v1/render/clock.txt?timezone=Etc%2FGMT%2B5").text == "19:00"
    problem(daemon.render("hello.txt", undefined="strict"), 422, "undefined_value")
    problem(daemon.post("/v1/render/hello.txt?undefined=strict"), 422, "undefined_value")


@pytest.mark.parametrize("name", ["a%20b/%C3%BC.txt", "a%20b%2Fu%CC%88.txt"])
def test_names_in_paths_are_decoded(daemon, name):
    assert daemon.post(f"/v1/render/{name}").text == "nested"


@pytest.mark.parametrize("name", [
    "hello.txt%00.png", "../templates/hello.txt", "%2Fhello.txt%2F..", "%FF%FE", "x" * 5000,
    "receipt.sample.json",
])
def test_odd_names_find_nothing(daemon, name):
    problem(daemon.post(f"/v1/render/{name}"), 404, "template_not_found")
    problem(daemon.get(f"/v1/templates/{name}"), 404, "template_not_found")


@pytest.mark.parametrize("path, body, words", [
    ("/v1/render", [], "must be a JSON object"),
    ("/v1/render", {}, '"template" is missing'),
    ("/v1/render", {"template": 1}, '"template" must be'),
    ("/v1/render", {"template": ""}, '"template" must be'),
    ("/v1/render", {"template": "hello.txt", "contxt": {}}, 'did you mean "context"'),
    ("/v1/render", {"template": "hello.txt", "a" + "ü" * 99: 1}, "unknown member"),
    ("/v1/render", {"template": "hello.txt", "context": "x"}, "context must be a JSON object"),
    ("/v1/render", {"template": "hello.txt", "context": [1]}, "object"),
    ("/v1/render", {"template": "hello.txt", "undefined": "lax"}, '"strict"'),
    ("/v1/render", {"template": "hello.txt", "locale": "not a locale"}, "locale"),
    ("/v1/render", {"template": "hello.txt", "timezone": "Mars/Olympus"}, "Mars/Olympus"),
    ("/v1/render", {"template": "hello.txt", "format": "mime"}, 'unknown member "format"'),
    ("/v1/render/hello.txt", 5, "context must be a JSON object"),
    ("/v1/render/hello.txt", b"null", "context must be a JSON object"),
    ("/v1/render/hello.txt?local=de", {}, 'did you mean "locale"'),
    ("/v1/render/hello.txt?locale=%FF", {}, "UTF-8"),
    ("/v1/render/hello.txt?%FF=1", {}, "unknown query argument"),
    ("/v1/validate", {"source": "", "context": True}, "context must be a JSON object"),
    ("/v1/email", {**RECEIPT, "context": 1.5}, "context must be a JSON object"),
    ("/v1/email", {**RECEIPT, "format": "pdf"}, '"format" must be'),
    ("/v1/email", {**RECEIPT, "inline_css": "no"}, '"inline_css" must be'),
    ("/v1/email", {**RECEIPT, "headers": ["To"]}, '"headers" must be'),
    ("/v1/email", {**RECEIPT, "headers": {"To": "a@example.com\r\nBcc: b"}}, "line break"),
    ("/v1/validate", {"name": "a.txt"}, '"source" is missing'),
    ("/v1/validate", {"source": "", "name": "a.png"}, "template's name"),
    ("/v1/validate", {"source": "", "name": "a\0.txt"}, "template's name"),
    ("/v1/validate", {"source": "", "timezone": "Mars/Olympus"}, "Mars/Olympus"),
])
def test_invalid_requests(daemon, path, body, words):
    assert words in problem(daemon.post(path, body), 400, "invalid_request")["detail"]


@pytest.mark.parametrize("body", [b"", b"{", b'{"a": 1} x', b'{"a": "\xff"}', b"[" * 9999])
def test_invalid_json(daemon, body):
    problem(daemon.post("/v1/render", body), 400, "invalid_json")


def test_a_missing_template_suggests_the_nearest(daemon):
    for reply in daemon.render("helo.txt"), daemon.get("/v1/templates/helo.txt"):
        assert "hello.txt" in problem(reply, 404, "template_not_found")["detail"]


def test_a_failed_render_says_where_and_gives_no_output(daemon):
    found = problem(daemon.render("outer.txt", {"n": 0}), 422, "render_failed")
    assert (found["template"], found["line"]) == ("divide.txt", 2)
    assert found["column"] >= 3 and found["excerpt"].strip() == "{{ 1 // n }}"
    assert [(place["template"], place["line"]) for place in found["trace"]] == [("outer.txt", 1)]
    problem(daemon.render("huge.txt"), 422, "limit_exceeded")
    assert problem(daemon.render("broken.txt"), 500, "template_broken")["line"] == 2


@pytest.mark.parametrize("path", ["/", "/v1", "/v1/renderer", "/v1/render/", "/preview"])
def test_unknown_routes(daemon, path):
    problem(daemon.get(path), 404, "route_not_found")


@pytest.mark.parametrize("method, path, allowed", [
    ("GET", "/v1/render", "POST"), ("PUT", "/v1/email", "POST"), ("POST", "/healthz", "GET, HEAD"),
])
def test_wrong_methods(daemon, method, path, allowed):
    reply = daemon.request(method, path)
    problem(reply, 405, "method_not_allowed")
    assert reply.headers["Allow"] == allowed


def test_email_as_json(daemon):
    mail = daemon.post("/v1/email", RECEIPT).json()
    assert list(mail) == ["subject", "html", "text"]
    assert (mail["subject"], mail["text"].strip()) == ("For Zoë & Co", "Thanks, Zoë & Co")
    assert re.search(r'<p style="color: ?red;?">Thanks, Zoë &amp; Co', mail["html"])
    assert "<p>" in daemon.post("/v1/email", {**RECEIPT, "inline_css": False}).json()["html"]
    assert daemon.post("/v1/email", {"template": "plain"}).json()["html"] is None
    problem(daemon.post("/v1/email", {"template": "nothing"}), 404, "template_not_found")


def test_email_as_mime(daemon):
    headers = {"To": "zoe@example.com"}
    reply = daemon.post("/v1/email", {**RECEIPT, "format": "mime", "headers": headers})
    assert reply.headers["Content-Type"] == "message/rfc822"
    message = email.message_from_bytes(reply.body, policy=email.policy.default)
    assert (message["Subject"], message["To"]) == ("For Zoë & Co", "zoe@example.com")


def test_listing_shows_ok_stale_and_broken(serve):
    daemon = serve({"a.txt": "a", "b.txt": "b", "c.txt": "{{", "a.sample.json": {}})
    before = daemon.get("/v1/templates").json()["generation"]
    daemon.write({"b.txt": "\n{% endif %}"})

    def entries():
        return daemon.get("/v1/templates").json()["templates"]

    wait_until(lambda: entries()[1]["status"] == "stale")
    assert [(e["name"], e["syntax"], e["status"], e["error"] and e["error"]["line"])
            for e in entries()] == [
        ("a.txt", "jinja", "ok", None), ("b.txt", "jinja", "stale", 2),
        ("c.txt", "jinja", "broken", 1)]
    assert daemon.get("/v1/templates").json()["generation"] > before


def test_one_template_is_described(daemon):
    described = daemon.get("/v1/templates/receipt.html").json()
    assert (described["name"], described["status"]) == ("receipt.html", "ok")
    assert (described["variables"], described["samples"]) == (["user"], ["receipt.sample.json"])
    assert "name" in described["schema"]["properties"]["user"]["properties"]
    assert daemon.get("/v1/templates/outer.txt").json()["dependencies"] == ["divide.txt"]
    assert daemon.get("/v1/templates/broken.txt").json()["error"]["line"] == 2


def validate(daemon, source, **members):
    reply = daemon.post("/v1/validate", {"source": source, **members})
    assert reply.status == 200, reply
    return reply.json()


def test_validate_renders_among_the_served_files_and_saves_nothing(daemon):
    verdict = validate(daemon, "{% include 'hello.txt' %} {{ b }}", name="page.html",
                       context={"name": "A", "b": "<"})
    assert verdict == {
        "valid": True, "errors": [], "variables": ["b", "name"], "output": "Hello A! &lt;"}
    assert daemon.render("page.html", {"name": "A"}).text == "<p>A</p>"


def test_validate_lists_every_fault_once(daemon):
    source = "{% if false %}{{ 1 | uper }}{% endif %}\n{% include 'gone.txt' %}"
    verdict = validate(daemon, source, context={})
    assert (verdict["valid"], verdict["output"]) == (False, None)
    assert sorted(error["line"] for error in verdict["errors"]) == [1, 2]
    assert "upper" in json.dumps(verdict["errors"])


def test_validate_goes_on_after_an_unknown_filter(daemon):
    verdict = validate(daemon, "{{ a|uper }}\n{{ a|lowr }}\n{% include 'gone' %}", name="hello.txt")
    assert [error["line"] for error in verdict["errors"]] == [1, 2, 3]


@pytest.mark.parametrize("source, culprit", [
    ("{{ 1 / 0 }}", "new.txt"),
    ("{% extends 'new.txt' %}{% block b %}{{ a }}{% endblock %}", "new.txt"),
    ("{% if a %}{% include 'broken.txt' %}{% endif %}", "broken.txt"),
])
def test_validate_finds_what_no_context_could_mend(daemon, source, culprit):
    verdict = validate(daemon, source, name="new.txt")
    assert not verdict["valid"]
    assert [error["template"] for error in verdict["errors"]] == [culprit]


def test_validate_does_not_fall_back_on_the_saved_file(daemon):
    verdict = validate(daemon, "\n\n{{ 1 +", name="hello.txt")
    assert (verdict["valid"], verdict["output"], verdict["errors"][0]["line"]) == (False, None, 3)


def test_validate_is_strict_with_a_context_or_a_sample(daemon):
    assert validate(daemon, "{{ a }}", context={})["errors"][0]["code"] == "undefined_value"
    assert validate(daemon, "{{ a }}", context={}, undefined="lenient")["valid"]
    assert validate(daemon, "{{ user.name }}", name="receipt.html")["output"] == "Sam"
    [fault] = validate(daemon, "{{ user.age }}", name="receipt.html")["errors"]
    assert (fault["code"], fault["sample"]) == ("undefined_value", "receipt.sample.json")
    assert validate(daemon, "{{ a.b }}") == {
        "valid": True, "errors": [], "variables": ["a"], "output": None}


def test_validate_is_off_by_default(serve):
    reply = serve().post("/v1/validate", {"source": "x"})
    assert "--allow-source" in problem(reply, 404, "route_not_found")["detail"]


def test_batch_answers_each_line_in_order(daemon):
    replies = batch(daemon, [
        {"id": 1, "template": "hello.txt", "context": {"name": '"\n'}},
        b"{not json",
        b" \r",
        {"id": {"k": [None]}, "kind": "email", **RECEIPT},
        {"id": "x", "template": "divide.txt", "context": {"n": 0}},
        {"id": 5, "template": "hello.txt", "format": "mime"},
        {"id": 6, "template": "hello.txt", "contxt": {}},
        b'"' + b"x" * (3 << 20) + b'"',
        {"id": 8, "kind": "email", "format": "mime", **RECEIPT},
        [],
        {"template": "empty.txt"},
    ])
    assert [(r["id"], r["status"], r.get("error", {}).get("code")) for r in replies] == [
        (1, 200, None), (None, 400, "invalid_json"), ({"k": [None]}, 200, None),
        ("x", 422, "render_failed"), (5, 400, "invalid_request"), (6, 400, "invalid_request"),
        (None, 413, "body_too_large"), (8, 200, None), (None, 400, "invalid_request"),
        (None, 200, None)]
    assert replies[0] == {"id": 1, "status": 200, "output": 'Hello "\n!'}
    assert replies[2] == {
        "id": {"k": [None]}, "status": 200, **daemon.post("/v1/email", RECEIPT).json()}
    assert "MIME-Version: 1.0\r\n" in replies[7]["output"]


def test_batch_needs_no_last_line_break_and_may_be_empty(daemon):
    line = b'{"template": "plain.txt"}'
    assert daemon.post("/v1/batch", line + b"\r\n" + line).text.count("Only text") == 2
    assert batch(daemon, []) == []


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_batch_may_be_in_any_unicode_encoding(daemon, encoding, mark):
    # U+0A0A holds a line break's byte. One of the two runs has a pair across each read's end.
    names = ["Zoë \u0a0a", "🙂" * 20_000 + "語" + "🙂" * 20_000]
    lines = [json.dumps({"template": "hello.txt", "context": {"name": name}}, ensure_ascii=False)
             for name in names]
    body = mark + "\r\n".join(["", lines[0], "\0", "", lines[1]])
    reply = daemon.post("/v1/batch", body.encode(encoding))
    assert [(r["status"], r.get("output")) for r in map(json.loads, reply.body.splitlines())] == [
        (200, f"Hello {names[0]}!"), (400, None), (200, f"Hello {names[1]}!")]


@pytest.mark.parametrize("path", ["/v1/render", "/v1/email", "/v1/batch", "/v1/validate"])
def test_a_member_in_the_query_is_not_ignored(daemon, path):
    reply = daemon.post(f"{path}?locale=de", {"template": "plain.txt"})
    assert "in the body" in problem(reply, 400, "invalid_request")["detail"]


def test_an_empty_array_counts_as_an_empty_object_as_php_sends_it(daemon):
    usual = daemon.render("hello.txt").text
    assert daemon.render("hello.txt", []).text == usual
    assert daemon.post("/v1/render/hello.txt", []).text == usual
    mail = {"template": "hello", "context": [], "headers": [], "format": "mime"}
    assert daemon.post("/v1/email", mail).status == 200


def test_batch_lines_may_fill_max_body_exactly(daemon):
    line = b'{"template": "plain.txt"}'.ljust(1 << 20)
    replies = batch(daemon, [line, line + b"\r", line + b" ", line])
    assert [reply["status"] for reply in replies] == [200, 200, 413, 200]


EXAMPLES = [
    ("/v1/render", "", {"template": "hello.txt", "context": {}, "locale": "de"}, 200),
    ("/v1/render", "", {"template": "outer.txt", "context": {"n": 0}}, 422),
    ("/v1/render", "", {"template": "broken.txt"}, 500),
    ("/v1/render", "", {"template": "hello.txt", "timezone": "?"}, 400),
    ("/v1/render/{name}", "page.html", {}, 200),
    ("/v1/render/{name}", "gone", {}, 404),
    ("/v1/email", "", RECEIPT, 200),
    ("/v1/email", "", {"template": "plain"}, 200),
    ("/v1/email", "", {"template": "hello", "warnings": True}, 200),
    ("/v1/email", "", {"template": "hello", "fail_on_warning": True}, 422),
    ("/v1/email", "", {**RECEIPT, "format": "mime", "headers": {"X-A": "b"}}, 200),
    ("/v1/batch", "", [{"id": 1, "template": "plain.txt"}, {"kind": "email", **RECEIPT},
                       {"template": "gone"}], 200),
    ("/v1/validate", "", {"source": "{{ a }}", "context": {"a": 1}}, 200),
    ("/v1/validate", "", {"source": "{{"}, 200),
    ("/v1/templates", "", None, 200),
    ("/v1/templates/{name}", "receipt.html", None, 200),
    ("/v1/templates/{name}", "broken.txt", None, 200),
    ("/healthz", "", None, 200),
    ("/readyz", "", None, 200),
    ("/metrics", "", None, 200),
    ("/openapi.json", "", None, 200),
    ("/preview", "", None, 200),
    ("/preview/files", "", None, 200),
    ("/preview/files/{name}", "hello.txt", None, 200),
    ("/preview/render", "", {"kind": "email", **RECEIPT}, 200),
    ("/preview/render", "", {"template": "hello.txt"}, 200),
]


def objects_in(node):
    """Every schema with properties, at any depth."""
    if isinstance(node, dict) and "properties" in node:
        yield node
    if isinstance(node, (dict, list)):
        for child in node.values() if isinstance(node, dict) else node:
            yield from objects_in(child)


def test_the_openapi_document_suits_generators_and_lists_every_member(daemon):
    document = daemon.get("/openapi.json").json()
    text = json.dumps(document)
    assert '"default"' not in text, "generators make such a member required"
    assert not re.search(r'\{"type": "object"(, "description": "[^"]*")?\}', text), \
        "a free-form object needs additionalProperties"

    schemas = document["components"]["schemas"]
    requests = ["RenderRequest", "EmailRequest", "BatchLine", "ValidateRequest"]
    for name in "Email", "BatchReplyLine", "Validation", "TemplateList", "Problem":
        assert all("additionalProperties" not in each for each in objects_in(schemas[name]))
    table = (ROOT / "server/api/envelope.c").read_text()
    members = {"id", *re.findall(r'MEMBER\("(\w+)"', table)}
    assert members == {key for name in requests for key in schemas[name]["properties"]}


def test_real_exchanges_fit_the_openapi_document(serve, cli):
    daemon = serve(FILES, dev=True)
    document = daemon.get("/openapi.json").json()
    assert document["info"]["version"] in cli("--version").out
    assert document["servers"][0]["url"] == ".", "a path prefix needs a relative address"
    for schema in document["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)
    # Reply schemas are open to later releases, but must describe all that this one sends.
    for schema in objects_in(document):
        schema.setdefault("additionalProperties", False)

    def check(values, described):
        schema = {**described["schema"], "components": document["components"]}
        for value in values:
            jsonschema.Draft202012Validator(schema).validate(value)

    for path, name, body, status in EXAMPLES:
        (method, operation), = document["paths"][path].items()
        if body is not None:
            body = body if path == "/v1/batch" else [body]
            check(body, *operation["requestBody"]["content"].values())
        reply = daemon.request(method.upper(), path.format(name=name), body and lines_of(body))
        assert reply.status == status, (path, reply)
        response = operation["responses"][str(status)]
        if "$ref" in response:
            response = document["components"]["responses"][response["$ref"].rpartition("/")[2]]
        kind = reply.headers.get_content_type()
        values = map(json.loads, reply.body.splitlines()) if "ndjson" in kind \
            else [reply.json() if "json" in kind else reply.text]
        check(values, response["content"].get(kind) or response["content"]["*/*"])

    table = (ROOT / "server/api/routes.h").read_text().replace("NAME", "{name}")
    routes = set(re.findall(r'ROUTE\("(?:GET|POST)", +"([^"]+)"', table))
    assert routes == set(document["paths"]) == {example[0] for example in EXAMPLES}
