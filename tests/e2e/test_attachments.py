"""Attachments and images, read back as recipients' programs read them."""

import base64
import email
import email.policy
import json
import random
import re
import smtplib
import socketserver
import subprocess
import threading

import pytest

from harness import NODE_MODULES, PATIENCE, environment, wait_until

LOGO = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
TILE = b"GIF89a\0tile"
PDF = b"%PDF-1.4\n\0\xff" + random.Random(1).randbytes(3000)
INVITE = "BEGIN:VCALENDAR\nVERSION:2.0\nMETHOD:REQUEST\nBEGIN:VEVENT\nSUMMARY:{{ name }}\n" \
         "END:VEVENT\nEND:VCALENDAR\n"
FILES = {
    "plain.txt": "Hello",
    "page.html": "<title>Hi</title><p>Hello</p>",
    "logo.html": '<title>Hi</title>\n<p>Hello <img src="images/logo.png" alt="Logo"></p>',
    "any.html": "{{ html|safe }}",
    "images/logo.png": LOGO,
    "images/a b(é).gif": TILE,
    "images/mark.svg": "<svg>{{ not_rendered }}</svg>",
    "fonts/inter.woff2": b"wOF2\0",
    "legal/terms.pdf": PDF,
    "legal/notes.txt": "{{ as_written }}\n",
    "legal/old.csv": "é;1\r\n".encode("cp1252"),
    "legal/data.bin": b"\0\1\2",
    "items.csv.j2": "name\n{{ name }}",
    "items.de.csv.j2": "Name\n{{ name }}",
    "changing.txt": "{{ list.pop() }}",
    "invite.ics": INVITE,
    "_globals.json": {"secret": 1},
    "page.sample.json": {},
    ".hidden/key.pdf": PDF,
    "shop/order.html": '{% extends "frame/layout.html" %}',
    "frame/layout.html": '<link rel=stylesheet href="/css/a.css"><p><img src="near.gif">',
    "frame/near.gif": TILE,
    "css/a.css": "p { background: url(images/logo.png) }",
    "css/images/logo.png": LOGO + b"beside the sheet",
    "cdn/_settings.json": {"asset_url": "https://cdn.example.com/mail"},
    "cdn/mail.html": '<img src="../images/logo.png?old=1"><img src="/images/a%20b(é).gif">'
                     "<style>@font-face{src:url('/fonts/inter.woff2#x')}</style>",
}
HEADERS = {"From": "shop@example.com", "To": "ada@example.com"}


def encoded(content):
    return base64.b64encode(content).decode()


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES)


def post(daemon, template, *attachments, **members):
    request = {"template": template, "attachments": attachments, "context": {"name": "Zoë"}}
    return daemon.post("/v1/email", {**request, **members})


def parse(raw):
    assert all(re.fullmatch(rb"[\t -~]{0,998}", line) for line in raw.split(b"\r\n"))
    message = email.message_from_bytes(raw, policy=email.policy.default)
    for part in message.walk():
        assert not part.defects
        assert not any(value.defects for value in part.values())
    return message


def mime(daemon, template, *attachments, **members):
    reply = post(daemon, template, *attachments, format="mime", headers=HEADERS, **members)
    assert reply.status == 200, reply
    return reply.body


def shape(part):
    kind = part.get_content_subtype()
    return f"{kind}({' '.join(map(shape, part.iter_parts()))})" if part.is_multipart() else kind


def files_of(message):
    return [(part.get_filename(), part.get_payload(decode=True))
            for part in message.walk() if part.get_filename()]


def run_node(script, given):
    done = subprocess.run(
        ["node", "-e", "const given = JSON.parse(require('fs').readFileSync(0, 'utf8'));"
         f"(async () => {{ {script} }})().then(r => console.log(JSON.stringify(r)))"],
        input=json.dumps(given), env=environment({"NODE_PATH": str(NODE_MODULES)}),
        capture_output=True, text=True, timeout=PATIENCE * 2)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


NAMES = ["a.pdf", 'say "hi" \\ now.pdf', "Größe; x=1.pdf", "請求書🙂" * 40 + ".pdf", "x" * 200 + ".pdf",
         "=?utf-8?q?x?=.pdf", "100%25 o'clock*.pdf"]
TERMS = {"file": "legal/terms.pdf"}
INLINE = {"content": encoded(TILE), "filename": "tile.gif", "cid": "<tile@shop>"}
CALENDAR = INVITE.replace("{{ name }}", "Zoë").replace("\n", "\r\n").encode()
SHAPES = [
    ("plain", [], "plain", []),
    ("plain", [TERMS], "mixed(plain pdf)", [("terms.pdf", PDF)]),
    ("plain", [INLINE], "mixed(plain gif)", [("tile.gif", TILE)]),
    ("page", [TERMS], "mixed(alternative(plain html) pdf)", [("terms.pdf", PDF)]),
    ("logo", [], "related(alternative(plain html) png)", [("logo.png", LOGO)]),
    ("logo", [TERMS, INLINE], "mixed(related(alternative(plain html) gif png) pdf)",
     [("tile.gif", TILE), ("logo.png", LOGO), ("terms.pdf", PDF)]),
    ("page", [{"template": "invite.ics"}], "mixed(alternative(plain html calendar) ics)",
     [("invite.ics", CALENDAR)]),
    ("plain", [{"content": encoded(CALENDAR), "content_type": "text/calendar"}],
     "mixed(alternative(plain calendar) ics)", [("attachment-1.ics", CALENDAR)]),
    ("plain", [{"content": "", "filename": "sent.eml"}], "mixed(plain octet-stream)",
     [("sent.eml", b"")]),
    ("plain", [{**TERMS, "filename": name} for name in NAMES],
     f"mixed(plain{' pdf' * len(NAMES)})", [(name, PDF) for name in NAMES]),
]


@pytest.mark.parametrize("template, attachments, tree, files", SHAPES, ids=range(len(SHAPES)))
def test_python_reads_every_shape(daemon, template, attachments, tree, files):
    message = parse(mime(daemon, template, *attachments))
    assert (shape(message), files_of(message)) == (tree, files)
    assert "Hello" in message.get_body(("plain",)).get_content()


def test_mailparser_reads_every_shape(daemon):
    found = run_node("""
        const { simpleParser } = require("mailparser");
        return Promise.all(given.map(async raw => {
            const mail = await simpleParser(raw);
            return [mail.text, mail.html, mail.attachments.filter(one => one.filename)
                .map(one => [one.filename, one.content.toString("base64")])];
        }));""", [mime(daemon, template, *given).decode() for template, given, _, _ in SHAPES])
    for (template, _, _, files), (text, html, attachments) in zip(SHAPES, found, strict=True):
        assert "Hello" in text
        assert attachments == [[name, encoded(content)] for name, content in files]
        assert (template == "logo") == (f"data:image/png;base64,{encoded(LOGO)}" in (html or ""))


def test_nodemailer_takes_the_json(daemon):
    reply = post(daemon, "logo", TERMS, {"template": "invite.ics"}, images="embed").json()
    raw = run_node("""
        const { attachments = [], ...parts } = given;
        const transport = require("nodemailer").createTransport({streamTransport: true,
                                                                 buffer: true});
        const sent = await transport.sendMail({
            from: "shop@example.com", to: "ada@example.com", ...parts,
            attachments: attachments.map(({ content_type, ...rest }) =>
                ({ ...rest, contentType: content_type, encoding: "base64" })),
        });
        return sent.message.toString();""", reply)
    message = email.message_from_string(raw, policy=email.policy.default)
    assert dict(files_of(message)) == {"logo.png": LOGO, "terms.pdf": PDF, "invite.ics": CALENDAR}
    parts = {part.get_filename(): part for part in message.walk()}
    html = message.get_body(("html",)).get_content()
    assert f'src="cid:{parts["logo.png"]["Content-ID"][1:-1]}"' in html
    assert parts["invite.ics"].get_param("method") == "REQUEST"


class Sink(socketserver.StreamRequestHandler):
    """Enough of SMTP to receive one message."""

    def handle(self):
        self.wfile.write(b"220 sink\r\n")
        while (command := self.rfile.readline().upper()) and not command.startswith(b"QUIT"):
            if command.startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                lines = iter(self.rfile.readline, b".\r\n")
                self.server.received = b"".join(line.removeprefix(b".") for line in lines)
            self.wfile.write(b"250 ok\r\n")
        self.wfile.write(b"221 bye\r\n")


def test_a_message_passes_through_smtp_unchanged(daemon):
    raw = mime(daemon, "logo", TERMS, {"template": "invite.ics"})
    with socketserver.TCPServer(("127.0.0.1", 0), Sink) as sink:
        receiving = threading.Thread(target=sink.handle_request, daemon=True)
        receiving.start()
        with smtplib.SMTP(*sink.server_address, "localhost", timeout=PATIENCE) as client:
            client.sendmail(HEADERS["From"], HEADERS["To"], raw)
        receiving.join(PATIENCE)
    assert sink.received == raw


def test_an_invitation_is_a_body_and_a_published_calendar_is_not(daemon):
    body = list(parse(mime(daemon, "page", {"template": "invite.ics"})).walk())[4]
    assert body["Content-Type"].params == {"charset": "utf-8", "method": "REQUEST"}
    assert (body.get_content(), body["Content-Disposition"]) == (CALENDAR.decode(), None)
    published = {"content": encoded(CALENDAR.replace(b"REQUEST", b"PUBLISH")), "filename": "a.ics"}
    assert shape(parse(mime(daemon, "plain", published))) == "mixed(plain calendar)"


@pytest.mark.parametrize("given, filename, content_type, content", [
    ({"content": base64.encodebytes(PDF).decode(), "filename": "A.PDF", "cid": None},
     "A.PDF", "application/pdf", PDF),
    ({"content": "AA=="}, "attachment-1", "application/octet-stream", b"\0"),
    ({"content": encoded("é".encode()), "filename": "a.txt"},
     "a.txt", "text/plain; charset=utf-8", "é".encode()),
    ({"file": "./legal/notes.txt"}, "notes.txt", "text/plain", b"{{ as_written }}\n"),
    ({"file": "legal/old.csv"}, "old.csv", "text/csv", FILES["legal/old.csv"]),
    ({"file": "legal/data.bin"}, "data.bin", "application/octet-stream", b"\0\1\2"),
    ({**TERMS, "filename": "Terms"}, "Terms", "application/pdf", PDF),
    ({"template": "items.csv"}, "items.csv", "text/csv; charset=utf-8", "Name\nZoë".encode()),
], ids=range(8))
def test_the_json_reply_and_its_defaults(daemon, given, filename, content_type, content):
    expected = [{"filename": filename, "content_type": content_type, "content": encoded(content)}]
    assert post(daemon, "page", given, locale="de").json()["attachments"] == expected


def test_base64_of_every_length_reads_back(daemon):
    contents = [PDF[:length] for length in (*range(20), *range(54, 60), 114, 171)]
    message = parse(mime(daemon, "plain", *({"content": encoded(one)} for one in contents)))
    assert [content for _, content in files_of(message)] == contents


def test_a_reply_without_attachments_has_no_such_member(daemon):
    assert list(post(daemon, "logo").json()) == ["subject", "html", "text"]


def test_each_template_gets_its_own_context(daemon):
    twice = [{"template": "changing.txt"}] * 2
    reply = post(daemon, "changing", *twice, context={"list": [1, 2]}).json()
    assert reply["text"] == "2"
    assert [one["content"] for one in reply["attachments"]] == [encoded(b"2")] * 2


REFUSED = [
    *(({"content": bad, "filename": "a.pdf"}, 400, "('a.pdf'): \"content\" is not base64")
      for bad in ("A", "AAA", "A===", "AA=A", "AA==AAAA", "AA AA", "A" * 40 + "-_AA", "é" * 8,
                  "AAAA\n!AAA", "data:application/pdf;base64,AAAA")),
    *(({"file": name}, 404, f"no file '{name}'")
      for name in ("../terms.pdf", "legal/../../x.pdf", "_globals.json", "page.sample.json",
                   ".hidden/key.pdf", "cdn/_settings.json", "legal", "")),
    ({"file": "legal/term.pdf"}, 404, "did you mean 'legal/terms.pdf'"),
    ({"template": "item.csv.j2"}, 404, "no template 'item.csv.j2'"),
    ({**TERMS, "filename": "a\r\nBcc: eve@example.com"}, 400, "line break"),
    ({**TERMS, "filename": "a" * 256}, 400, "255"),
    ({**TERMS, "content_type": "text/plain\r\nBcc: eve@example.com"}, 400, "content_type"),
    ({**TERMS, "content_type": "pdf"}, 400, "content_type"),
    ({**TERMS, "content_type": "multipart/mixed; boundary=x"}, 400, "multipart"),
    ({**TERMS, "cid": "a>\r\nBcc: eve@example.com"}, 400, "cid"),
    (INLINE, 400, "an earlier one"),
    ({**TERMS, "content": ""}, 400, "exactly one"),
    ({"filename": "a.pdf"}, 400, "exactly one"),
    ({**TERMS, "contentType": "a/b"}, 400, "did you mean 'content_type'"),
    ({"file": 1}, 400, "must be a string"),
    ("legal/terms.pdf", 400, "must be an object"),
]


@pytest.mark.parametrize("given, status, cause", REFUSED, ids=range(len(REFUSED)))
def test_a_bad_attachment_is_named(daemon, given, status, cause):
    reply = post(daemon, "page", INLINE, given)
    assert reply.status == status, reply
    assert reply.json()["detail"].startswith("attachment 2") and cause in reply.json()["detail"]


def test_limits_on_a_mail(daemon, serve):
    assert post(daemon, "page", *[TERMS] * 101).status == 400
    small = serve(FILES, max_output=8100)
    for format_name in ("json", "mime"):
        assert post(small, "page", TERMS, format=format_name).status == 200
        for count in (2, 3):
            reply = post(small, "page", *[TERMS] * count, format=format_name)
            assert reply.status == 422 and "max_output" in reply.json()["detail"]


def test_a_batch_and_the_command_line(daemon, cli, tmp_path):
    line = {"kind": "email", "template": "page", "attachments": [TERMS]}
    expected = [{"filename": "terms.pdf", "content_type": "application/pdf",
                 "content": encoded(PDF)}]
    assert daemon.post("/v1/batch", line).json()["attachments"] == expected

    (tmp_path / "terms.pdf").write_bytes(PDF)
    attach = ("--attach", tmp_path / "terms.pdf")
    assert cli("email", "page", *attach, *attach, files=FILES).json()["attachments"] == expected * 2
    message = parse(cli("email", "logo", "--format", "mime", *attach).stdout)
    assert files_of(message) == [("logo.png", LOGO), ("terms.pdf", PDF)]
    missing = cli("email", "page", "--attach", tmp_path / "none.pdf")
    assert (missing.status, missing.out) == (2, "") and "none.pdf" in missing.err


def with_images(daemon, html, **members):
    """The HTML with IMAGE for each embedded one, their contents, and the warnings."""
    members = {"images": "embed", "warnings": True, "context": {"html": html}, **members}
    reply = post(daemon, members.pop("name", "any"), **members).json()
    for one in reply.get("attachments", []):
        reply["html"] = reply["html"].replace(f"cid:{one['cid']}", "IMAGE")
    contents = [base64.b64decode(one["content"]) for one in reply.get("attachments", [])]
    return reply["html"], contents, reply["warnings"]


@pytest.mark.parametrize("inline_css", [True, False])
@pytest.mark.parametrize("given, expected", [
    ("<IMG SRC = images/logo.png alt=a>", '<IMG SRC="IMAGE" alt=a>'),
    ("<img src=' ./images/logo.png'><img src='/images/logo&#46;png'>", '<img src="IMAGE">' * 2),
    ('<img srcset="images/logo.png 1x, https://a.example/b,c.png 2x">', None),
    ('<table background="images/logo.png"></table>', None),
    ('<p style="background:url(images/logo.png);font-family:\'a&amp;b\'">', None),
    ('<p style="background:URL( &quot;images/logo.png&quot; )">', None),
    ("<style>p:hover{background:url('images/logo.png')}/* url(no.png) */</style>", None),
    ('<!--[if mso]><v:fill src="images/logo.png" /><![endif]--><!-- <img src=no.png> -->', None),
], ids=range(8))
def test_every_place_of_an_image(daemon, given, expected, inline_css):
    expected = expected or given.replace("images/logo.png", "IMAGE")
    assert with_images(daemon, given, inline_css=inline_css) == (expected, [LOGO], [])


def test_other_urls_are_left_alone(daemon):
    html = ('<img src="https://a.example/a.png"><img src="//a.example/a.png"><img src="">'
            '<img src="data:image/gif;base64,AA=="><a href="images/logo.png">url(a.png) src=a</a>'
            '<p style="behavior:url(#default#VML)"><textarea><img src="a.png"></textarea>'
            "<style>@font-face{src:url(fonts/inter.woff2)}</style>")
    assert with_images(daemon, html) == (html, [], [])


def test_an_image_is_found_beside_the_file_that_names_it(daemon):
    _, contents, warnings = with_images(daemon, "", name="shop/order")
    assert (contents, warnings) == ([FILES["css/images/logo.png"], TILE], [])
    _, [svg], _ = with_images(daemon, "<img src=images/mark.svg>")
    assert svg.decode() == FILES["images/mark.svg"]


def test_asset_url(daemon):
    for reply in (post(daemon, "cdn/mail").json()["html"],
                  parse(mime(daemon, "cdn/mail")).get_body().get_content()):
        urls = re.findall(r"https://cdn.example.com/mail/(.*?)\?v=[0-9a-f]{16}(#x)?['\"]", reply)
        assert urls == [("images/logo.png", ""), ("images/a%20b%28%C3%A9%29.gif", ""),
                        ("fonts/inter.woff2", "#x")]
    assert with_images(daemon, "", name="cdn/mail")[1] == [LOGO, TILE]
    unset = post(daemon, "logo", images="url")
    assert unset.status == 400 and "asset_url" in unset.json()["detail"]


@pytest.mark.parametrize("html", [
    "<img src=none.png>", "<img src=../images/logo.png>", "<img src=legal/terms.pdf>",
    "<img src=_globals.json>", "<img src=cid:none>", "<link rel=stylesheet href=none.css>",
    "<style>@import url(none.css);</style>", "<style>@import 'none.css';</style>",
])
def test_what_the_recipient_will_not_get_is_a_warning(daemon, html):
    result, contents, warnings = with_images(daemon, html * 2)
    assert (result, contents) == (html * 2, [])
    assert [warning["code"] for warning in warnings] == ["missing_asset"]


def test_template_tags_in_a_linked_sheet_are_a_warning(cli):
    files = {"a.html": "<link rel=stylesheet href=a.css><p>x", "a.css": "p { color: {{ c }} }"}
    result = cli("email", "a", files=files)
    assert result.status == 0 and "a <link> does not run template tags" in result.err
    assert cli("email", "a", files={**files, "a.css": "@media print{p{top:0}}"}).err == ""


def test_a_warning_has_its_place_and_can_be_fatal(daemon):
    [warning] = post(daemon, "logo", warnings=True).json()["warnings"]
    assert (warning["template"], warning["line"], warning["column"]) == ("logo.html", 2, 20)
    assert post(daemon, "logo", fail_on_warning=True).json()["code"] == "missing_asset"
    given = post(daemon, "any", INLINE, context={"html": "<img src='cid:tile%40shop'>"})
    assert "Platen-Warnings" not in given.headers


@pytest.mark.parametrize("html, warns", [
    ("<p>" + "a" * 100_000, False), ("<p>" + "a" * 105_000, True),
    ("<style>" + "p:hover{color:red}" * 800 + "</style>", False),
    ("<style>" + "p:hover{color:red}" * 1000 + "</style>", True),
    ("<style>" + "p{color:red}" * 2000 + "</style><p>", False),
], ids=range(5))
def test_too_large(daemon, html, warns):
    assert [one["code"] for one in with_images(daemon, html)[2]] == ["too_large"] * warns


def test_long_sheets_lose_their_unused_rules(daemon):
    unused = "".join(f".unused-{number}{{margin-top:{number}px}}" for number in range(800))
    kept = "@media print{.used{top:0}}#outlook a{top:0}"
    page = "<style>%s</style> <!-- note --> <a class=used>"
    assert with_images(daemon, page % (unused + kept)) == (page % kept, [], [])
    assert with_images(daemon, page % unused[:unused.index(".unused-9{")])[0].count("unused") == 9
    _, _, [warning] = with_images(daemon, page % (unused + kept), inline_css=False)
    assert warning["code"] == "too_large"


def test_images_are_reloaded_and_are_not_templates(serve):
    daemon = serve({"logo.html": FILES["logo.html"], "images/logo.png": LOGO}, asset_url="/a/")
    first = post(daemon, "logo")
    daemon.write({"images/logo.png": TILE})
    wait_until(lambda: with_images(daemon, "", name="logo")[1] == [TILE])
    second = post(daemon, "logo")
    assert first.json()["html"] != second.json()["html"]
    assert first.headers["Platen-Templates"] != second.headers["Platen-Templates"]
    assert [one["name"] for one in daemon.get("/v1/templates").json()["templates"]] == ["logo.html"]
    assert daemon.render("images/logo.png").status == 404
    (daemon.templates / "images/logo.png").unlink()
    wait_until(lambda: "Platen-Warnings" in post(daemon, "logo").headers)


def test_files_past_the_limits_are_errors_that_say_why(serve, templates):
    sizes = {"huge.png": 17, "odd.bin": 5, **{f"{name}.mp4": 14 for name in "abcde"}}
    for name, size in sizes.items():
        with open(templates / name, "wb") as file:
            file.truncate(size << 20)
    daemon = serve({**FILES, "huge.html": "<img src=huge.png>"})
    assert with_images(daemon, "", name="logo")[1] == [LOGO]
    for name, cause in {"huge.png": "16 MiB", "e.mp4": "64 MiB"}.items():
        reply = post(daemon, "page", {"file": name})
        assert reply.status == 422 and cause in reply.json()["detail"]
    assert "4 MiB" in post(daemon, "page", {"file": "odd.bin"}).json()["detail"]
    assert "16 MiB" in post(daemon, "huge", format="mime").json()["detail"]
    assert "huge.png" in daemon.log and "e.mp4" in daemon.log and "d.mp4" not in daemon.log
    (templates / "a.mp4").unlink()
    wait_until(lambda: post(daemon, "page", {"file": "e.mp4"}, format="mime").status == 200)
