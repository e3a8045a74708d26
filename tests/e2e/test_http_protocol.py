"""HTTP's variants, listeners, tokens and the checks of --dev."""

import contextlib
import gzip
import json
import re
import socket
import struct
from pathlib import Path

import pytest

from harness import PATIENCE, wait_until
from wire import ask, chunk, head, metrics, post, problem, read_reply, read_to_end

FILES = {"hello.txt": "Hello {{ name }}!"}
HELLO = "/v1/render/hello.txt"
ADA = b'{"name": "Ada"}'


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES, request_timeout=10 * PATIENCE)


def has_libmicrohttpd_1(daemon):
    maps = Path(f"/proc/{daemon.process.pid}/maps").read_text()
    return int(re.search(r"libmicrohttpd\.so\.12\.(\d+)", maps)[1]) >= 62


def test_keep_alive_outlasts_failures(daemon):
    with daemon.socket() as client:
        for request, status in [
            (post(HELLO, ADA), 200), (post("/nowhere", ADA), 404), (post(HELLO, b"{"), 400),
            (post("/healthz", ADA), 405), (post("/v1/batch", b"{}"), 200), (post(HELLO), 200),
        ]:
            assert ask(client, request).status == status


def test_pipelined_requests_are_answered_in_order(daemon):
    large = json.dumps({"name": "B", "padding": "x" * 300_000})
    with daemon.socket() as client:
        client.sendall(post(HELLO, {"name": "A"}) + post(HELLO, large)
                       + head(HELLO, Connection="close"))
        received = read_to_end(client)
    assert received.index(b"Hello A!") < received.index(b"Hello B!") < received.index(b"Hello !")


@pytest.mark.parametrize("headers, status", [
    ({"Content_Length": 2, "content_length": 9}, 400),
    ({"Content_Length": 2, "Transfer_Encoding": "chunked"}, 400),
    ({"Transfer_Encoding": "chunked", "Content_Length": 2}, 400),
    ({"Transfer_Encoding": "chunked", "transfer_encoding": "gzip"}, 400),
    ({"Transfer_Encoding": "gzip, chunked"}, 400),
    ({"Content_Length": 2**64 - 1}, 413),
])
def test_a_body_of_doubtful_length_ends_the_connection(daemon, headers, status):
    with daemon.socket() as client:
        reply = ask(client, head(HELLO, **headers) + b"{}" + post(HELLO))
        assert reply.status == status
        # libmicrohttpd 1.0 answers some of these itself, with HTML.
        if "X-Request-Id" in reply.headers or not has_libmicrohttpd_1(daemon):
            problem(reply, status, "invalid_request" if status == 400 else "body_too_large")
        assert read_to_end(client) == b""


def exchange(daemon, request):
    with daemon.socket() as client:
        client.sendall(request)
        return read_to_end(client)


INNER = head("/healthz", "GET")


@pytest.mark.parametrize("lines", [
    b"Host: a\r\nContent-Length : %d" % len(INNER), b"Host: a\r\nContent-Length\t: 9",
    b"Host: a\r\nTransfer-Encoding : chunked", b"Host: a\r\nTwo Words: 1", b"Host: a\r\n: 1",
    b"Host: a\r\nX: 1\rContent-Length: 9", b"Host: a\r\nhost: a", b"Accept: */*",
])
def test_malformed_headers_get_one_400_and_end_the_connection(daemon, lines):
    received = exchange(daemon, f"POST {HELLO} HTTP/1.1\r\n".encode() + lines + b"\r\n\r\n" + INNER)
    assert received.startswith(b"HTTP/1.1 400 ") and b"HTTP/1.1 200" not in received


@pytest.mark.parametrize("folded", [b"X-Request-I: a\r\n d", b"X-Note: one\r\n\ttwo"])
def test_a_folded_header_is_refused_or_unfolded(daemon, folded):
    """RFC 9112 allows either. libmicrohttpd 1.0 unfolds; 0.9 would add the rest to the name."""
    received = exchange(daemon, head("/healthz", "GET", Connection="close")[:-2] + folded
                        + b"\r\n\r\n")
    assert received.startswith(b"HTTP/1.1 %d " % (200 if has_libmicrohttpd_1(daemon) else 400))


def test_empty_headers_and_bare_line_feeds_are_understood(daemon):
    received = exchange(daemon, b"GET /healthz HTTP/1.1\nHost:\nX-A: \nConnection: close\n\n")
    assert received.startswith(b"HTTP/1.1 200 ")


@pytest.mark.parametrize("path", [HELLO, "/v1/batch"])
@pytest.mark.parametrize("coding", ["gzip", "identity, GZIP", None])
def test_a_compressed_body_gets_415(daemon, path, coding):
    reply = daemon.post(path, gzip.compress(ADA), coding and {"Content-Encoding": coding})
    assert "uncompressed" in problem(reply, 415, "unsupported_encoding")["detail"]
    assert reply.headers["Accept-Encoding"] == "identity"
    assert daemon.post(HELLO, ADA, {"Content-Encoding": "identity"}).status == 200


def test_the_target_may_be_a_whole_url(daemon):
    with daemon.socket() as client:
        assert ask(client, post(f"http://{daemon.address}{HELLO}", ADA)).text == "Hello Ada!"
        problem(ask(client, post(f"http://{daemon.address}")), 404, "route_not_found")


def test_a_client_that_has_closed_its_half_is_answered(daemon):
    with daemon.socket() as client:
        client.sendall(post(HELLO, ADA), socket.MSG_MORE)
        client.shutdown(socket.SHUT_WR)
        assert read_to_end(client).endswith(b"Hello Ada!")


def test_chunked_upload(daemon):
    body = json.dumps({"name": "x" * 100_000}).encode()
    chunks = b"".join(chunk(body[at:at + 999]) for at in range(0, len(body), 999)) + chunk(b"")
    with daemon.socket() as client:
        reply = ask(client, head(HELLO, Transfer_Encoding="chunked") + chunks)
    assert reply.text == f"Hello {'x' * 100_000}!"


def test_expect_continue(daemon):
    with daemon.socket() as client:
        client.sendall(head(HELLO, Content_Length=len(ADA), Expect="100-continue"))
        assert client.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        assert ask(client, ADA).text == "Hello Ada!"
    with daemon.socket() as client:
        client.sendall(head("/nowhere", Content_Length=len(ADA), Expect="100-continue"))
        assert read_to_end(client).startswith(b"HTTP/1.1 404 ")


def test_head(daemon):
    with daemon.socket() as client:
        client.sendall(head("/v1/templates", "HEAD", Connection="close"))
        headers, _, body = read_to_end(client).partition(b"\r\n\r\n")
    assert headers.startswith(b"HTTP/1.1 200 ") and body == b""
    assert b"Content-Length: %d" % len(daemon.get("/v1/templates").body) in headers


@pytest.mark.parametrize("path, body, ending", [
    (HELLO, ADA, b"\r\n\r\nHello Ada!"),
    ("/v1/batch", b'{"template": "hello.txt"}', b'"output":"Hello !"}\n'),
])
def test_http_1_0(daemon, path, body, ending):
    with daemon.socket() as client:
        client.sendall(f"POST {path} HTTP/1.0\r\nContent-Length: {len(body)}\r\n\r\n".encode()
                       + body)
        assert read_to_end(client).endswith(ending)


def test_broken_and_abandoned_requests_leave_nothing_behind(daemon):
    for request in [
        b"\0\xff garbage\r\n\r\n", b"GET /healthz HTTP/9.9\r\n\r\n", b"POST /v1/ren",
        head(HELLO)[:-2], head(HELLO, Content_Length="ten"), head(HELLO, Content_Length=99) + b"{",
        head(HELLO, Transfer_Encoding="chunked") + chunk(b"{") + b"zz\r\n",
        head("/healthz", "GET", Cookie="x" * 40_000), post(HELLO, b" " * 300_000 + ADA),
        post("/v1/batch", b'{"template": "hello.txt"}\n' * 9999),
        # libmicrohttpd closes these without saying that the request is over.
        head("/healthz?" + "a&" * 500, "GET"), head("/healthz?" + "a&" * 5000, "GET"),
        head(HELLO, Transfer_Encoding="chunked") + chunk(b" " * 2**20) + b"2;" + b"a" * 40_000,
    ]:
        for reset in False, True:
            with daemon.socket() as client:
                client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", reset, 0))
                # Held back, the last bytes and the hang-up arrive together.
                with contextlib.suppress(ConnectionError):
                    client.sendall(request, 0 if reset else socket.MSG_MORE)

    def count(prefix):
        return sum(value for name, value in metrics(daemon).items() if name.startswith(prefix))

    # The scrape itself is one connection and one request.
    for name, expected in ("connections", 1), ("requests_in_flight", 1), ("buffered_bytes", 0):
        wait_until(lambda: count(f"platen_http_{name}") == expected, f"{name} to be {expected}")
    assert daemon.post(HELLO, ADA).text == "Hello Ada!"


def test_many_connections_that_are_ready_at_once(serve):
    # libmicrohttpd takes 128 events at a time.
    daemon = serve(FILES, threads=1)
    clients = [daemon.socket() for _ in range(128)]
    for _ in range(3):
        for client in clients:
            client.sendall(post(HELLO, ADA))
        assert {read_reply(client).text for client in clients} == {"Hello Ada!"}
    for client in clients:
        client.close()


def test_request_ids_are_taken_or_made(daemon):
    def answered(given):
        return daemon.get("/nowhere", given and {"X-Request-Id": given}).headers["X-Request-Id"]

    assert answered("order-7/try:2") == "order-7/try:2"
    made = [answered(given) for given in (None, None, "two words", "x" * 129, "caf\xe9")]
    assert len(set(made)) == 5 and all(len(each) == 32 and int(each, 16) for each in made)


@pytest.mark.parametrize("base_path", ["/mail", "/v1/mail/"])
def test_every_route_answers_below_base_path_as_well(serve, base_path):
    daemon = serve(FILES, base_path=base_path, dev=True, token="secret")
    base, token = base_path.rstrip("/"), {"Authorization": "Bearer secret"}
    for prefix in base, "":
        for path in daemon.get(prefix + "/openapi.json", token).json()["paths"]:
            reply = daemon.get(prefix + path.format(name="hello.txt"), token)
            assert reply.status in (200, 405), path
        assert daemon.post(prefix + HELLO, ADA, token).text == "Hello Ada!"
        assert daemon.get(prefix + "/healthz").status == 200
        assert daemon.get(prefix + "/metrics").status == 401
    for path in base, base + "x/healthz", base + base + "/healthz":
        problem(daemon.get(path, token), 404, "route_not_found")
    assert f"{base}/preview" in daemon.log


@pytest.mark.parametrize("base_path", ["mail", "/a?b", "/a b"])
def test_a_wrong_base_path_is_named(cli, base_path):
    result = cli("serve", listen="127.0.0.1:0", base_path=base_path)
    assert result.status == 2 and "base_path" in result.err


def test_ipv6(serve):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    daemon = serve(FILES, listen="[::1]:0")
    assert daemon.address.startswith("[::1]:")
    assert daemon.post(HELLO, ADA).text == "Hello Ada!"


def test_a_unix_socket_replaces_only_a_dead_one(serve, cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("unix") / "s"
    serve(FILES, listen=f"unix:{path}").kill()
    daemon = serve(listen=f"unix:{path}")
    assert cli("serve", listen=f"unix:{path}").status == 2
    assert daemon.post(HELLO, ADA).text == "Hello Ada!"
    daemon.stop()
    assert not path.exists()

    path.write_text("precious")
    assert cli("serve", listen=f"unix:{path}").status == 2
    assert path.read_text() == "precious"


def test_a_taken_port_is_named(daemon, cli):
    result = cli("serve", listen=daemon.address)
    assert result.status == 2
    assert f"cannot listen on {daemon.address}: Address already in use" in result.err


def test_only_an_open_listener_without_a_token_is_warned_of(serve, daemon):
    assert "no token" in serve(listen="0.0.0.0:0").log
    assert "no token" not in serve(listen="0.0.0.0:0", token="secret").log
    assert "no token" not in daemon.log


def test_the_token_guards_all_but_the_probes(serve):
    daemon = serve(FILES, token="secret", dev=True)
    for path in "/v1/templates", "/metrics", "/openapi.json", "/preview", "/preview/files", "/x":
        reply = daemon.get(path)
        problem(reply, 401, "unauthorized")
        assert reply.headers["WWW-Authenticate"] == 'Bearer realm="platen"'
    reply = daemon.get("/metrics", {"Authorization": "Bearer wrong"})
    assert reply.headers["WWW-Authenticate"].startswith(
        'Bearer realm="platen", error="invalid_token"')
    for wrong in "Bearer secre", "Bearer secrets", "Bearer Secret", "Bearer ", "secret", \
            "Basic secret", "Bearer secretsecret":
        problem(daemon.post(HELLO, ADA, {"Authorization": wrong}), 401, "unauthorized")
    problem(daemon.post("/v1/batch", b"\n" * (4 << 20)), 401, "unauthorized")
    for right in "Bearer secret", "bearer  secret", "Bearer secret \t":
        assert daemon.post(HELLO, ADA, {"Authorization": right}).text == "Hello Ada!"
    assert daemon.get("/healthz").status == daemon.get("/readyz").status == 200


@pytest.fixture(scope="module")
def dev_daemon(serve_module):
    return serve_module(FILES, dev=True, allowed_hosts="mail.example, tools.example:8443")


@pytest.mark.parametrize("headers, status", [
    ({"Host": "localhost:8080"}, 200),
    ({"Host": "app.localhost"}, 200),
    ({"Host": "[::1]:8080"}, 200),
    ({"Host": "MAIL.example:81"}, 200),
    ({"Host": "tools.example:8443"}, 200),
    ({"Host": "tools.example:81"}, 403),
    ({"Host": "foreign.example"}, 403),
    ({"Host": "localhost.foreign.example"}, 403),
    ({"Host": "127.0.0.1.foreign.example"}, 403),
    ({"Host": "foreign.example", "Sec-Fetch-Site": "same-origin"}, 403),
    ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
    ({"Host": "localhost:1", "Origin": "https://mail.example"}, 200),
    ({"Host": "localhost:1", "Origin": "http://proxy:2", "Sec-Fetch-Site": "same-origin"}, 200),
    ({"Host": "localhost:1", "Origin": "http://localhost:2"}, 403),
    ({"Host": "localhost:1", "Origin": "http://foreign.example"}, 403),
    ({"Host": "localhost:1", "Origin": "null"}, 403),
])
def test_dev_refuses_foreign_hosts_and_origins(dev_daemon, daemon, headers, status):
    assert dev_daemon.get("/preview/files/hello.txt", headers).status == status
    assert dev_daemon.post(HELLO, ADA, headers).status == status
    assert dev_daemon.get("/readyz", headers).status == 200
    assert daemon.post(HELLO, ADA, headers).status == 200
