"""Mixed good and bad requests, each with one right reply, while the templates keep changing.

Every file of release N holds the mark relN, and a link is repointed from release to release.
"""

import base64
import concurrent.futures
import email
import email.policy
import json
import random
import re
import shutil
import signal
import threading

from harness import wait_until, write_files
from wire import chunk, head, lines_of, post

MARK = re.compile(rb"\brel(\d+)\b")
PIPELINED = 16
SYNTAXES = {"j2": "{{ who }}", "tpro": "{{:who}}", "teruel": "{{ who }}", "tlite": "{{ who }}",
            "laz": "{{who}}", "moo": "{who}", "hbs": "{{> name}}", "mustache": "{{> name}}",
            "liquid": "{% render 'name' %}"}


def release(number):
    files = {
        "layout.html": "<link rel=stylesheet href=style.css><p>@ {% block b %}{% endblock %}</p>",
        "mail.html": "{% extends 'layout.html' %}{% block b %}@ {% include 'part.html' %} "
                     "{{ site }} {{ 0|mark }} {{ _('mark') }} {{ who }}{% endblock %}",
        "mail.subject.txt": "@ {{ n|format_number }}",
        "part.html": "@",
        "style.css": "p{font-family:@}",
        "_globals.json": '{"site": "@"}',
        "_filters.j2": "{% macro mark(v) %}@{% endmacro %}",
        "locales/de.po": 'msgid "mark"\nmsgstr "@"\n',
        **{f"name.{extension}": "{{ who }}" for extension in ["hbs", "mustache", "liquid"]},
        "card.mjml.hbs": "<mjml><mj-head><mj-style inline='inline'>b{font-family:@}</mj-style>"
                         "</mj-head><mj-body><mj-section><mj-column><mj-text><b>{{who}}</b>"
                         "</mj-text><mj-image src='logo.png'/></mj-column></mj-section></mj-body>"
                         "</mjml>",
        "logo.png": "\0@",
        "rows.txt": "@ {% for row in rows %}{{ row }},{% endfor %}",
        "slow.txt": "@ {% for i in range(300000) %}{% endfor %}{% include 'part.html' %}",
        "divide.txt": "{{ 1 // n }}",
        "deep.txt": "{% include 'deep.txt' %}",
        "huge.txt": "{{ 'x' * 10**12 }}",
        "broken.txt": "@ {% if %}",
        f"only-in-{number}.txt": "@",
        **{f"hello.{extension}": f"@ {tag}" for extension, tag in SYNTAXES.items()},
    }
    return {name: text.replace("@", f"rel{number}") for name, text in files.items()}


def publish(link, number):
    write_files(link.with_name(f"release-{number}"), release(number))
    new_link = link.with_name("next")
    new_link.symlink_to(f"release-{number}")
    new_link.replace(link)


# Each kind of request below gives its bytes, the right status and a check of the reply's body.
# A check is also given the one mark that the body holds.

def greeting(chance):
    who = f"w{chance.getrandbits(40)}"
    request = post(f"/v1/render/hello.{chance.choice(list(SYNTAXES))}", {"who": who})
    return request, 200, lambda body, mark: body.decode() == f"{mark} {who}"


def chunked(chance):
    who = "é" * chance.randrange(300)
    content = json.dumps({"who": who}).encode("utf-16")
    cut = chance.randrange(1, len(content))
    request = (head("/v1/render/hello.j2", Transfer_Encoding="chunked")
               + chunk(content[:cut]) + chunk(content[cut:]) + chunk(b""))
    return request, 200, lambda body, mark: body.decode() == f"{mark} {who}"


def table(chance):
    """The largest bodies are rendered on the pool."""
    rows = ["x" * chance.choice([1] * 30 + [200, 3000])] * 100
    return (post("/v1/render/rows.txt", {"rows": rows}), 200,
            lambda body, mark: body.decode() == f"{mark} {','.join(rows)},")


def slow(chance):
    return post("/v1/render/slow.txt"), 200, lambda body, mark: body.decode() == f"{mark} {mark}"


def mail_envelope(chance):
    """Zones and regions vary, so that the caches of formats keep turning over."""
    number = chance.randrange(1000)
    envelope = {"template": "mail", "context": {"who": f"<{number}>", "n": number + 0.5},
                "locale": f"de-{chance.randrange(900, 999)}",
                "timezone": f"Etc/GMT+{chance.randrange(12)}"}

    def is_right(subject, html, text, mark):
        marks = " ".join([mark] * 6)
        return (subject, html.strip(), text.strip()) == (
            f"{mark} {number},5", f'<p style="font-family:{mark}">{marks} &lt;{number}&gt;</p>',
            f"{marks} <{number}>")

    return envelope, is_right


def mail(chance):
    envelope, is_right = mail_envelope(chance)
    return (post("/v1/email", envelope), 200,
            lambda body, mark: is_right(**json.loads(body), mark=mark))


def mime(chance):
    envelope, is_right = mail_envelope(chance)

    def check(body, mark):
        message = email.message_from_bytes(body, policy=email.policy.default)
        text, html = (part.get_content() for part in message.iter_parts())
        return is_right(message["Subject"], html, text, mark)

    return post("/v1/email", {**envelope, "format": "mime"}), 200, check


def mjml_with_attachments(chance):
    who = f"w{chance.getrandbits(40)}"
    envelope = {"template": "card", "context": {"who": who}, "images": "embed", "minify": True,
                "attachments": [{"template": "part.html"}, {"content": "QUJD"}]}

    def check(body, mark):
        reply = json.loads(body)
        contents = [base64.b64decode(each["content"]).decode() for each in reply["attachments"]]
        return (f'<b style="font-family:{mark}">{who}</b>' in reply["html"]
                and contents == [mark, "ABC", f"\0{mark}"])

    return post("/v1/email", envelope), 200, check


def batch(chance):
    envelope, is_right = mail_envelope(chance)
    count = chance.randrange(1, 8)

    def check(body, mark):
        bad, *mails = map(json.loads, body.splitlines())
        return bad["status"] == 400 and len(mails) == count and all(
            is_right(line["subject"], line["html"], line["text"], mark) for line in mails)

    return post("/v1/batch", lines_of([b"{"] + [{**envelope, "kind": "email"}] * count)), 200, check


def inquiry(chance):
    path, sign = chance.choice([
        ("/v1/templates", b'"hello.moo"'), ("/v1/templates/mail.html", b'"layout.html"'),
        ("/metrics", b"platen_http_requests_in_flight"),
    ])
    return head(path, "GET"), 200, lambda body, mark: sign in body


def validation(chance):
    source = "{% include 'part.html' %} {{ site }}"
    return (post("/v1/validate", {"source": source}), 200,
            lambda body, mark: json.loads(body)["output"] == f"{mark} {mark}")


def mistake(chance):
    word = f"w{chance.getrandbits(40)}"
    request, status, code = chance.choice([
        (("/v1/render", f'{{"template": "{word}'), 400, "invalid_json"),
        (("/v1/render", b'{"template": "\xff"}'), 400, "invalid_json"),
        (("/v1/render", "[" * 300), 400, "invalid_json"),
        (("/v1/render", {word: 1}), 400, "invalid_request"),
        ((f"/v1/render/hello.j2?timezone={word}",), 400, "invalid_request"),
        (("/v1/email", {"template": "mail", "context": {"n": 1}, "format": "mime",
                        "headers": {"To": "a\nb"}}), 400, "invalid_request"),
        ((f"/v1/render/{word}",), 404, "template_not_found"),
        ((f"/{word}",), 404, "route_not_found"),
        (("/metrics",), 405, "method_not_allowed"),
        (("/v1/render/hello.j2?undefined=strict",), 422, "undefined_value"),
        (("/v1/render/divide.txt", {"n": 0}), 422, "render_failed"),
        (("/v1/render/deep.txt",), 422, "limit_exceeded"),
        (("/v1/render/huge.txt",), 422, "limit_exceeded"),
        (("/v1/render/broken.txt",), 500, "template_broken"),
    ])
    return post(*request), status, lambda body, mark: json.loads(body)["code"] == code


WEIGHTS = {greeting: 400, mistake: 300, mail: 200, chunked: 40, table: 20, batch: 15, inquiry: 10,
           mjml_with_attachments: 20, validation: 10, mime: 4, slow: 1}


def read_reply(stream):
    """Return the status and the body. http.client is too slow, and cannot pipeline."""
    status, length = int(stream.readline().split()[1]), None
    while (line := stream.readline()).strip():
        if line.lower().startswith(b"content-length:"):
            length = int(line[15:])
    if length is not None:
        return status, stream.read(length)
    body = b""
    while length := int(stream.readline(), 16):
        body += stream.read(length + 2)[:-2]
    stream.readline()
    return status, body


def converse(daemon, seed, count):
    """Check `count` replies on one connection, drop it within a request, and return the marks."""
    chance = random.Random(seed)
    seen = [0]
    with daemon.socket() as client, client.makefile("rb") as stream:
        for start in range(0, count, PIPELINED):
            kinds = chance.choices(list(WEIGHTS), WEIGHTS.values(), k=min(PIPELINED, count - start))
            exchanges = [kind(chance) for kind in kinds]
            client.sendall(b"".join(request for request, _, _ in exchanges))
            for request, wanted, check in exchanges:
                status, body = read_reply(stream)
                marks = {int(mark) for mark in MARK.findall(body.replace(b"=\r\n", b""))}
                assert len(marks) <= 1, f"a reply mixes releases: {body}"
                if marks and (number := marks.pop()) != seen[-1]:
                    assert number > seen[-1], f"release {number} came after {seen[-1]}"
                    seen.append(number)
                assert status == wanted and check(body, f"rel{seen[-1]}"), (request[:400], body)
        request = chance.choice([batch, mail, slow])(chance)[0]
        client.sendall(request[:chance.choice([len(request), chance.randrange(len(request))])])
    return set(seen)


class Traffic:
    """A daemon whose templates change for as long as run() sends requests to it."""

    def __init__(self, serve, directory):
        self.link = directory / "current"
        self.latest = 0
        self.seen = set()
        publish(self.link, 0)
        self.daemon = serve(templates=self.link, threads=3, allow_source=True,
                            render_timeout=120, request_timeout=120)

    def reload_until(self, done):
        while not done.is_set():
            self.latest += 1
            publish(self.link, self.latest)
            self.daemon.signal(signal.SIGHUP)
            wait_until(lambda: self.daemon.render("part.html").text == f"rel{self.latest}",
                       "a reload")
            shutil.rmtree(self.link.with_name(f"release-{self.latest - 1}"))

    def run(self, seeds, requests_each):
        done = threading.Event()
        with concurrent.futures.ThreadPoolExecutor(5) as threads:
            reloading = threads.submit(self.reload_until, done)
            try:
                self.seen.update(*threads.map(
                    lambda seed: converse(self.daemon, seed, requests_each), seeds))
            finally:
                done.set()
            reloading.result()
