"""Python's `email` package must read back exactly what went in."""

import base64
import datetime
import email
import email.header
import email.policy
import email.utils
import random
import re

import pytest

FILES = {
    "both.subject.txt": "{{ subject }}",
    "both.html": "{{ html|safe }}",
    "both.txt": "{{ text }}",
    "plain.txt": "{{ text }}",
}
PIECES = [
    "a", "word", "Zoë", "é", "日本語", "🙂", "Пушкин", " ", " ", " ", "  ", "\t", "=", "=?", "?=", "_",
    "=?utf-8?q?x?=", "=?utf-8?b?eA==?=", "=41", '"', "\\", ",", ";", ":", "<", ">", "(", ")", "[",
    "@", ".", "--", "From ", "\u00a0", "x" * 70, "ü" * 30,
]
LONG_PIECES = ["y" * 1100, " " * 1100, "語" * 400]
DOMAINS = {"example.com": "example.com", "Bücher.example": "xn--bcher-kva.example",
           "faß.example": "xn--fa-hia.example", "[192.0.2.1]": "[192.0.2.1]"}


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES)


def post(daemon, headers, template="both", **context):
    request = {"template": template, "context": context, "inline_css": False}
    return daemon.post("/v1/email", {**request, "format": "mime", "headers": headers})


def read(reply):
    """Parse a reply, after checking what holds for every message."""
    assert reply.status == 200, reply
    assert reply.headers["Content-Type"].startswith("message/rfc822")
    assert reply.body.endswith(b"\r\n")
    head, _, body = reply.body.partition(b"\r\n\r\n")
    assert all(re.fullmatch(rb"[\t -~]{0,997}[!-~]", line) for line in head.split(b"\r\n"))
    assert all(re.fullmatch(rb"([\t -~]{0,75}[!-~])?", line) for line in body.split(b"\r\n"))
    for word in re.findall(rb"=\?utf-8\?b\?([^?]*)\?=", head):
        assert base64.b64decode(word, validate=True).decode()
    message = email.message_from_bytes(reply.body, policy=email.policy.default)
    for part in message.walk():
        assert not part.defects
        for name, value in part.items():
            assert not value.defects, (name, value.defects, head)
    return message


def with_crlf(text):
    return re.sub(r"\r?\n", "\r\n", text)


def some_text(chance, extra=()):
    pieces = [*PIECES, *extra, *(LONG_PIECES if chance.random() < 0.2 else ())]
    return "".join(chance.choices(pieces, k=chance.randrange(14)))


def some_mailbox(chance):
    """Return what to write, and the name and address to read back."""
    # Python drops or merges blanks in an encoded name, and splits one over 400 bytes.
    name = some_text(chance).encode()[:400].decode(errors="ignore")
    name = " ".join(name.split())
    local = chance.choice(["zoe", "a.b+c", "o'neil", '"two words"'])
    domain = chance.choice(list(DOMAINS))
    quoted = re.sub(r'["\\]', r"\\\g<0>", name)
    return f'"{quoted}" <{local}@{domain}>', (name, f"{local}@{DOMAINS[domain]}")


@pytest.mark.parametrize("seed", range(4))
def test_random_messages_read_back_exactly(daemon, seed):
    chance = random.Random(seed)
    for _ in range(40):
        text, html = (some_text(chance, ["\n", "\n", "\r\n", "\r", "\0", " \n"]) for _ in "th")
        subject, note = some_text(chance), some_text(chance)
        mailboxes = [some_mailbox(chance) for _ in range(chance.randrange(1, 4))]
        headers = {"Subject": subject, "X-Note": note, "To": ", ".join(m[0] for m in mailboxes)}
        reply = post(daemon, headers, text=text, html=html)

        message = read(reply)
        assert (message["Subject"], message["X-Note"]) == (subject, note)
        read_back = [(one.display_name, one.addr_spec) for one in message["To"].addresses]
        assert read_back == [mailbox[1] for mailbox in mailboxes]
        bodies = [part.get_content() for part in message.iter_parts()]
        assert bodies == [with_crlf(text), with_crlf(html)]
        assert all(len(line) <= 76 for line in reply.text.partition("X-Note:")[0].split("\r\n"))


def test_structure_and_generated_headers(daemon):
    sender = {"from": "Shop <shop@bücher.example>"}
    first, second = (read(post(daemon, sender, subject="Grüße\x01!", html="<p>")) for _ in "12")
    assert first.get_content_type() == "multipart/alternative"
    assert [part.get_content_type() for part in first.iter_parts()] == ["text/plain", "text/html"]
    assert (first["Subject"], first["MIME-Version"]) == ("Grüße !", "1.0")
    age = datetime.datetime.now(datetime.timezone.utc) - first["Date"].datetime
    assert abs(age.total_seconds()) < 300
    assert first["Message-ID"].endswith("@xn--bcher-kva.example>")
    assert first["Message-ID"] != second["Message-ID"]
    assert first.get_boundary() != second.get_boundary()


@pytest.mark.parametrize("text", ["", "no line break", "one\n", "blank at the end ", ".\nFrom x\n"])
def test_text_alone_is_a_single_part(daemon, text):
    reply = post(daemon, {}, "plain", text=text)
    message = read(reply)
    assert (message.get_content_type(), message.get_content()) == ("text/plain", with_crlf(text))
    assert not re.search(r"^(\.|From )", reply.text, re.MULTILINE)


def test_given_headers_replace_generated_ones(daemon):
    given = {"subject": "Mine", "DATE": "Sun, 09 Mar 2025 14:30:00 +0100", "Message-Id": "<1@a.b>"}
    message = read(post(daemon, given, subject="rendered"))
    assert {name: message.get_all(name) for name in given} == {k: [v] for k, v in given.items()}


def test_a_long_url_is_not_encoded(daemon):
    url = f"<https://example.com/unsubscribe?token={'a' * 500}>"
    assert f"List-Unsubscribe: {url}\r\n" in post(daemon, {"List-Unsubscribe": url}).text


@pytest.mark.parametrize("name, given, written", [
    ("List-Unsubscribe", " <https://a.example/u> ", "<https://a.example/u>"),
    ("List-Unsubscribe", "<https://a.example/zoë b?c=?d> ,<mailto:u@a.example>",
     "<https://a.example/zo%C3%AB%20b?c=%3Fd>, <mailto:u@a.example>"),
    ("list-help", "https://a.example/é", "<https://a.example/%C3%A9>"),
    ("List-Post", "NO (no posting) ", "NO (no posting)"),
    ("List-Unsubscribe-Post", "List-Unsubscribe=One-Click ", "List-Unsubscribe=One-Click"),
    ("List-Id", "Été <news.a.example> ", "=?utf-8?b?w4l0w6k=?= <news.a.example>"),
    ("In-Reply-To", "\t<é@a.example> ", "<%C3%A9@a.example>"),
    ("References", "<1@a.example>" * 100 + " ", " ".join(["<1@a.example>"] * 100)),
], ids=range(8))
def test_headers_that_programs_read_hold_no_encoded_urls_or_ids(daemon, name, given, written):
    reply = post(daemon, {name: given})
    read(reply)
    assert f"{name}: {written}\r\n" in reply.text.replace("\r\n ", " ")


@pytest.mark.parametrize("text, encoding", [
    ("日本語のメール。\n" * 700, "base64"),
    ("Привет, мир. " * 100, "base64"),
    ("Grüße aus Köln, und bis bald.\n" * 100, "quoted-printable"),
    ("a\n" * 1000, "quoted-printable"),
], ids=range(4))
def test_the_shorter_encoding_is_used(daemon, text, encoding):
    message = read(post(daemon, {}, "plain", text=text))
    assert message["Content-Transfer-Encoding"] == encoding
    assert message.get_content() == with_crlf(text)


def test_whatever_falls_at_the_end_of_a_line_reads_back(daemon):
    endings = [" \n", "\t\r\n", "=\n", "é\n", "\x7f\n", ".\n", "From x\n", "\r\r\n", "\n"]
    text = "".join("x" * length + ending for length in range(68, 80) for ending in endings)
    reply = post(daemon, {}, "plain", text=text)
    assert read(reply).get_content() == with_crlf(text)
    assert "quoted-printable" in reply.text and not re.search(r"^(\.|From )", reply.text, re.M)


def test_a_repeated_request_gives_the_same_bytes(daemon, serve):
    given = {"Date": "Sun, 09 Mar 2025 14:30:00 +0100", "Message-ID": "<1@a.b>"}
    assert post(daemon, given, html="<p>").body == post(serve(FILES), given, html="<p>").body


@pytest.mark.parametrize("now, written", [
    ("2025-03-09T14:30:00+01:00", "Sun, 09 Mar 2025 13:30:00 +0000"),
    ("1970-01-01T00:00:00Z", "Thu, 01 Jan 1970 00:00:00 +0000"),
])
def test_the_date_is_the_requests_now(daemon, now, written):
    reply = daemon.post("/v1/email", {"template": "plain", "format": "mime", "now": now})
    assert read(reply)["Date"] == written


def test_max_output_holds_for_the_whole_message(serve):
    small = serve(FILES, max_output=10_000)
    assert post(small, {}, text="a" * 4000, html="a" * 4000).status == 200
    reply = post(small, {}, text="é" * 2000, html="é" * 2000)
    assert reply.status == 422 and "max_output" in reply.json()["detail"]


@pytest.mark.parametrize("given, expected", [
    ("Ada <a@b.c> (work)", [(None, [("Ada", "a@b.c")])]),
    ("<a@b.c> (Ada (A, B)) (x), (Bo) d@e.f, C <g@h.i (x)>",
     [(None, [("Ada (A, B)", "a@b.c")]), (None, [("Bo", "d@e.f")]), (None, [("C", "g@h.i")])]),
    ("a@example.com", [(None, [("", "a@example.com")])]),
    ("<a@b.c>; d@e.f,", [(None, [("", "a@b.c")]), (None, [("", "d@e.f")])]),
    ("J. R.  Müller (Shop) <a@b.c>", [(None, [("J. R. Müller (Shop)", "a@b.c")])]),
    ("a@b.c (Zoë, Z)", [(None, [("Zoë, Z", "a@b.c")])]),
    ("a@b.c <a@b.c>", [(None, [("a@b.c", "a@b.c")])]),
    ("Александр Сергеевич Пушкин <a@b.c>", [(None, [("Александр Сергеевич Пушкин", "a@b.c")])]),
    ("word " * 300 + "x <a@b.c>", [(None, [("word " * 300 + "x", "a@b.c")])]),
    ("undisclosed-recipients:;", [("undisclosed-recipients", [])]),
    ("Büro: a@b.c, Zoë <d@e.f>; g@h.i",
     [("Büro", [("", "a@b.c"), ("Zoë", "d@e.f")]), (None, [("", "g@h.i")])]),
    (",".join(["a@example.com"] * 200), [(None, [("", "a@example.com")])] * 200),
], ids=range(12))
def test_address_lists(daemon, given, expected):
    groups = read(post(daemon, {"Cc": given}))["Cc"].groups
    assert expected == [
        (group.display_name, [(one.display_name, one.addr_spec) for one in group.addresses])
        for group in groups
    ]


def longest_encoded_word(reply):
    return max(map(len, re.findall(r"=\?utf-8\?[bq]\?[^?]*\?=", reply.text)))


@pytest.mark.parametrize("name", [
    "Zoë Müller and " * 20 + "Søren",
    "Hans-Jürgen Müller-Meyerhoff-von-und-zu-Hohenstein",
    "Dr. Jürgen Müller, Dipl.-Ing. (Büro München) c/o: Größe & Söhne",
    "Александр Сергеевич A.S. Пушкин-Ганнибал",
    "語" * 15,
])
def test_a_name_is_split_into_short_words_where_python_allows_it(daemon, name):
    reply = post(daemon, {"To": f'"{name}" <a@b.c>'})
    assert read(reply)["To"].addresses[0].display_name == name
    assert longest_encoded_word(reply) <= 75
    # The older interface follows RFC 2047 in dropping the space between encoded words.
    raw = email.message_from_bytes(reply.body)["To"]
    phrase, _ = email.utils.parseaddr(raw.replace("\r\n", ""))
    assert str(email.header.make_header(email.header.decode_header(phrase))) == name


def test_an_endless_name_is_split_into_short_words(daemon):
    reply = post(daemon, {"To": "語" * 2000 + " <a@b.c>"})
    assert read(reply)["To"].addresses[0].display_name.replace(" ", "") == "語" * 2000
    assert longest_encoded_word(reply) <= 75


def test_an_empty_cc_is_left_out(daemon):
    assert "Cc" not in read(post(daemon, {"Cc": " "}))


REFUSED = [
    ({"X-A": "a\r\nBcc: b@example.com"}, "line break"),
    ({"Subject": "a\n"}, "line break"),
    ({"To": "a\u2028b <a@example.com>"}, "line break"),
    ({"X-A\nB": "a"}, "line break"),
    ({"X-A": "a\0"}, "control character"),
    ({"X A": "a"}, "no space or colon"),
    ({"X:": "a"}, "no space or colon"),
    ({"": "a"}, "1 to 100"),
    ({"X" * 101: "a"}, "1 to 100"),
    ({"X-A": 1}, "must be a string"),
    ({"To": "a@b.c", "to": "d@e.f"}, "twice"),
    ({f"X-{i}": "" for i in range(257)}, "more than 256"),
    (["To"], "object"),
    ({"content-type": "text/plain"}, "structure"),
    ({"Content-Transfer-Encoding": "8bit"}, "structure"),
    ({"MIME-Version": "1.0"}, "structure"),
    ({"Date": "2025-03-09"}, "not of the form"),
    ({"Date": "30 Feb 2025 10:00 +0000"}, "not of the form"),
    ({"Message-ID": "1@a.b"}, "not of the form"),
    ({"From": ""}, "no address"),
    ({"Sender": "a@b.c, d@e.f"}, "only one"),
    ({"To": "Doe, Jane <a@b.c>"}, "'Doe' is not an address"),
    ({"To": "a@b.c d@e.f"}, "commas"),
    ({"To": "A <a@b.c> B <d@e.f>"}, "commas"),
    ({"To": "A <"}, "'>'"),
    ({"To": '"A <a@b.c>'}, "not closed"),
    ({"To": "Re: A <a@b.c>"}, "group"),
    ({"To": "A: B: a@b.c;;"}, "misplaced"),
    ({"To": "zoë@b.c"}, "ASCII"),
    ({"To": "a@"}, "domain"),
    ({"To": "a@b..c"}, "domain"),
    ({"To": "a@ü_.c"}, "domain"),
    ({"To": "a" * 300 + "@b.c"}, "too long"),
    ({"To": "a@ü.de," * 32_000}, "longer than 64 KiB"),
    ({"X-A": "a" * 40_000, "X-B": "a" * 40_000}, "'X-B': with it, the headers are longer"),
    ({"To": "a@b.c," * 600, "Cc": "a@b.c," * 401}, "more than 1000 addresses"),
    ({"List-Unsubscribe": f"<https://a.example/{'a' * 1000}>"}, "cannot be split"),
    ({"References": f"<1@a.b> <{'é' * 200}@a.b>"}, "cannot be split"),
]


@pytest.mark.parametrize("headers, cause", REFUSED, ids=range(len(REFUSED)))
def test_bad_headers_are_a_400_in_either_format(daemon, headers, cause):
    as_json = daemon.post("/v1/email", {"template": "both", "headers": headers})
    for reply in (post(daemon, headers), as_json):
        assert (reply.status, reply.json()["code"]) == (400, "invalid_request")
        assert cause in reply.json()["detail"]
