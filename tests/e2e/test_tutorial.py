"""Follows docs/tutorial.md. Only its two port numbers are replaced, with free ones."""

import email
import email.policy
import os
import re
import socketserver
import subprocess
import sys
import threading

from harness import NODE_MODULES, PATIENCE, PLATEN, ROOT, environment
from test_attachments import Sink

PAGE = (ROOT / "docs/tutorial.md").read_text()
LOGO = (ROOT / "docs/preview.png").read_bytes()[:2000]
INVOICE = b"%PDF-1.4\n\xe2\xe3\n"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)


def run(directory, *command):
    path = f"{PLATEN.parent}:{os.environ['PATH']}"
    done = subprocess.run(command, cwd=directory, capture_output=True, text=True, timeout=PATIENCE,
                          env=environment({"PATH": path, "no_proxy": "*"}))
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_message(raw):
    message = email.message_from_bytes(raw, policy=email.policy.default)
    assert message["Subject"] == "Bestellung 1042 ist unterwegs"
    assert "Dein Paket kommt am 12. März 2026 an." in message.get_body(("plain",)).get_content()
    files = {part.get_filename(): part for part in message.walk() if part.get_filename()}
    assert {name: files[name].get_content() for name in files} == {
        "logo.png": LOGO, "invoice.pdf": INVOICE}
    html = message.get_body(("html",)).get_content()
    assert f'src="cid:{files["logo.png"]["Content-ID"][1:-1]}"' in html and "Acme" in html
    assert "larkspur" not in html.lower()


def test_from_an_empty_directory_to_a_sent_mail(tmp_path_factory, serve):
    home = tmp_path_factory.mktemp("tutorial")
    (home / "logo.png").write_bytes(LOGO)
    (home / "invoice.pdf").write_bytes(INVOICE)
    printed = "".join(run(home, "sh", "-ec", block) for block in blocks("sh"))
    assert "Your parcel arrives on March 12, 2026." in printed
    assert printed.count("[missing_translation]") == printed.count("warning:") == 4
    assert "Bestellung 1042 ist unterwegs\n" in printed
    check_message((home / "shipped.eml").read_bytes())

    assert blocks("console") == ["$ platen serve --dev\n"]
    daemon = serve(templates=home / "templates", dev=True)
    (home / "node_modules").symlink_to(NODE_MODULES)
    senders = [("python", sys.executable, "send.py"), ("js", "node", "send.mjs")]
    for language, program, name in senders:
        with socketserver.TCPServer(("127.0.0.1", 0), Sink) as sink:
            ports = {"8080": daemon.port, "1025": sink.server_address[1]}
            [code] = blocks(language)
            (home / name).write_text(re.sub("8080|1025", lambda port: str(ports[port[0]]), code))
            threading.Thread(target=sink.handle_request, daemon=True).start()
            run(home, program, name)
            check_message(sink.received)
