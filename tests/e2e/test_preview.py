"""The preview page, in headless Chromium."""

import contextlib
import email
import http.server
import json
import subprocess
import threading

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from browser import chromium
from harness import ROOT, environment, wait_until
from wire import wait_for_requests

TALL = '<h1>{}, {{{{ name }}}}</h1><div style="height: 5000px"></div>'
FILES = {
    "note.html": TALL.format("Hello"),
    "note.de.html": TALL.format("Hallo"),
    "note.subject.txt": "A note for {{ name }}",
    "note.sample.json": {"name": "Ada"},
    "note.short.sample.json": {"name": "Al"},
    "order.txt": "{% for line in order.lines %}[{{ line.sku }}]{% endfor %}{{ brand }}",
    "_globals.json": {"brand": "Acme"},
    "parts/footer.html": "<footer>Bye</footer>",
}


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, url):
        self.driver.get("about:blank")
        self.driver.get(url)

    def __getitem__(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def text(self, selector):
        """What is visible of the first match. "frame" stands for the rendered HTML."""
        if selector == "frame":
            return self.run("return frames[0].document.body?.innerText ?? ''")
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def wait_for(self, selector, text):
        wait_until(lambda: text in self.text(selector), f"{text!r} in {selector}")

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def type_context(self, text):
        self["#context"].send_keys(Keys.CONTROL, "a")
        self["#context"].send_keys(text)

    def copy_as_curl(self):
        self.run("navigator.clipboard.writeText = async (text) => { window.copied = text; }")
        self["#copy"].click()
        return wait_until(lambda: self.run("return window.copied"))


@pytest.fixture(scope="module")
def page():
    with chromium() as driver:
        driver.set_window_size(1400, 900)
        yield Page(driver)


@pytest.fixture
def preview(serve, page):
    """preview(files, "#email=note") starts a daemon and opens its page."""

    def start(files, fragment=""):
        daemon = serve(files, dev=True)
        daemon.wait_for_log(f"preview at {daemon.url}/preview")
        page.open(f"{daemon.url}/preview{fragment}")
        return daemon

    yield start
    page.driver.get("about:blank")


def run_in_shell(command, **variables):
    return subprocess.run(command, shell=True, check=True, capture_output=True,
                          env=environment({"no_proxy": "*", **variables})).stdout


def test_edit_break_and_fix(page, preview):
    daemon = preview(FILES)
    page.wait_for("frame", "Hello, Ada")
    page.type_context('{"name": "Grace"')
    wait_until(lambda: page.text("#context-error"))
    page.press("}")
    page.wait_for("frame", "Hello, Grace")
    assert (page.text("#subject"), page.text("#context-error")) == ("A note for Grace", "")
    page.run("frames[0].scrollTo(0, 1234)")

    daemon.write({"note.html": TALL.format("Welcome"), "note.sample.json": {"name": "Other"}})
    page.wait_for("frame", "Welcome, Grace")
    assert page.run("return frames[0].scrollY") == 1234

    daemon.write({"note.html": "<p>fine</p>\n<p>😀 {% iff name %}</p>\n"})
    page.wait_for("#problem", "note.html:2:")
    assert page.text("#problem .faulty") == "<p>😀 {% iff name %}</p>"
    assert page.text("#problem mark") == "iff"
    assert "broken" in page.text("#list [aria-current]")

    daemon.write({"note.html": TALL.format("Mended")})
    page.wait_for("frame", "Mended, Grace")
    assert not page["#problem"].is_displayed() and "broken" not in page.text("#list")
    assert page.run("return frames[0].scrollY") == 1234

    page["#reset"].click()
    page.wait_for("frame", "Mended, Other")


def test_the_address_keeps_the_choices(page, preview):
    preview(FILES)
    page.wait_for("frame", "Hello, Ada")
    Select(page["#sample"]).select_by_visible_text("short")
    Select(page["#locale"]).select_by_visible_text("de")
    page["#phone"].click()
    assert page.run("return frames[0].innerWidth") == 375
    for scheme in "dark", "light":
        page[f"#{scheme}"].click()
        query = f"return frames[0].matchMedia('(prefers-color-scheme: {scheme})').matches"
        wait_until(lambda: page.run(query), f"the frame to be {scheme}")
    page["#tab-mime"].click()

    page.open(page.driver.current_url)
    page.wait_for("#mime", "Subject: A note for Al\r\n")
    page["#tab-text"].click()
    assert "hallo, al" in page.text("#text").lower()
    page["#tab-source"].click()
    page.wait_for("#source", "<h1>Hallo, {{ name }}</h1>")
    assert page["#phone"].get_attribute("aria-pressed") == "true"


def test_keyboard_and_suggested_context(page, preview):
    preview(FILES)
    page.wait_for("frame", "Hello, Ada")
    page.press("/", "foot", Keys.ENTER)
    page.wait_for("frame", "Bye")
    assert "order.txt" not in page.text("#list")

    page.press(Keys.BACKSPACE * 4, "txt", Keys.DOWN, Keys.DOWN, Keys.ENTER)
    page.wait_for("#text", "[sku][sku]Acme")
    assert page.text("#context-origin") == "suggested"
    page.press(Keys.TAB)
    for _ in range(5):
        if page.run("return document.activeElement.id") != "tab-text":
            page.press(Keys.TAB)
    page.press(Keys.RIGHT)
    page.wait_for("#source", "{% for line in order.lines %}")


def test_a_sample_is_laid_out_without_changing_its_values(page, preview):
    sample = r'{"a":[ ],"b":[1.0,9007199254740993],"c":" \\\", {x: "}'
    preview({"a.txt": "{{ b }}", "a.sample.json": sample})
    page.wait_for("#text", "[1.0, 9007199254740993]")
    shown = page["#context"].get_property("value")
    assert shown == json.dumps(json.loads(sample), indent=2)
    assert page.text("#context-colours") == shown + "\n"


def test_warnings_and_broken_files(page, preview):
    files = {"big.html": "{{ user.nmae }}{{ 'x' * size }}", "locales/de.po": "nonsense",
             "big.sample.json": {"user": {}, "size": 103_000}}
    daemon = preview(files)
    page.wait_for("#notices", "Gmail")
    assert "nmae" in page.text("#notices code")
    daemon.write({"big.sample.json": {"user": {"nmae": ""}, "size": 101_000}})
    wait_until(lambda: page.text("#notices") == "")

    page["#list a"].click()
    page.wait_for("#problem", "locales/de.po:1")


def test_a_warning_opens_its_line(page, preview):
    daemon = preview({**FILES, "note.html": '{% include "parts/footer.html" %}',
                      "parts/footer.html": '<p>Bye</p>\n<a href="a<i>help">Help</a>'})
    page.wait_for("#mistakes", "parts/footer.html:2")
    assert page.text("#mistakes code") == "a<i>help" and "relative_link" in page.text("#mistakes")
    page["#mistakes button"].click()
    page.wait_for("#source .faulty", "Help")
    daemon.write({"_settings.json": {"check_ignore": "relative_link"}})
    wait_until(lambda: page.text(".warnings") == "")


PICTURE = {"m.html": '<img src="art/logo.png" alt="Logo">', "m.subject.txt": "Look",
           "m.sample.json": {}, "art/logo.png": (ROOT / "templates/shared/logo.png").read_bytes()}


@pytest.mark.parametrize("fragment, settings", [
    ("#email=m", {}), ("#email=m", {"asset_url": "https://cdn.example"}), ("#template=m.html", {})])
def test_images_show(page, preview, fragment, settings):
    preview({**PICTURE, "_settings.json": settings}, fragment)
    wait_until(lambda: page.run("return frames[0].document.images[0]?.naturalWidth") == 72)
    assert page.text(".warnings") == ""


def test_attachments_and_the_eml_file(page, preview, tmp_path):
    preview(PICTURE)
    page.wait_for("#attachments", "logo.png")
    (tmp_path / "terms.pdf").write_bytes(b"%PDF\xff")
    page["#chooser"].send_keys(str(tmp_path / "terms.pdf"))
    page.wait_for("#attachments", "terms.pdf")
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                {"behavior": "allow", "downloadPath": str(tmp_path)})
    page["#download"].click()
    saved = tmp_path / "m.eml"
    message = email.message_from_bytes(wait_until(lambda: saved.exists() and saved.read_bytes()))
    assert {part.get_filename(): part.get_payload(decode=True)
            for part in message.walk() if part.get_filename()} == {
        "logo.png": PICTURE["art/logo.png"], "terms.pdf": b"%PDF\xff"}
    page["#detach"].click()
    wait_until(lambda: "terms.pdf" not in page.text("#attachments"))


def test_every_language_and_right_to_left(page, preview):
    preview({"a.hbs": '<p dir="{{platen.direction}}">{{t "hi"}}</p>', "a.subject.hbs": '{{t "hi"}}',
             "b.liquid": "b", "b.fr.liquid": "b", "c.mustache": "c", "partials/d.hbs": "d",
             "e.mjml.hbs": "<mjml><mj-body></mj-body></mjml>",
             "locales/ar.json": {"hi": "مرحبا!"}}, "#email=a&locale=ar")
    page.wait_for("frame", "مرحبا")
    assert page.text("#list ul").split() == ["a", "b", "c", "e"]
    assert [option.text for option in Select(page["#locale"]).options] == ["en", "ar", "fr"]
    shown = "[document.querySelector('#subject'), document.querySelector('#text'), " \
            "frames[0].document.querySelector('p')]"
    assert page.run(f"return {shown}.map((e) => getComputedStyle(e).direction)") == ["rtl"] * 3


def test_markup_stays_text_and_mails_run_no_script(page, preview):
    markup = "<img src=x id=planted>"
    preview({
        f"{markup}.html": "<script>top.ran = 1</script><img src=x onerror='top.ran = 1'>"
                          "<a href='javascript:top.ran = 1'>link</a>{% if bad %}{% include bad %}"
                          "{% endif %}",
        f"{markup}.subject.txt": "{{ name }}",
        f"{markup}.sample.json": {"name": markup},
    })
    page.wait_for("#subject", markup)
    page.run("frames[0].document.querySelector('a').click()")
    page.type_context(json.dumps({"bad": markup}))
    page.wait_for("#problem .detail", markup)
    page["#tab-source"].click()
    page.wait_for("#source", "<script>")
    assert page.text("#title") == markup and markup in page.text("#list")
    assert page.run("return [window.ran, document.querySelector('#planted')]") == [None, None]


@contextlib.contextmanager
def proxy_with_prefix(daemon, prefix):
    class Forwarder(http.server.BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(prefix + "/"):
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = {**self.headers, "Host": daemon.address}
            with contextlib.suppress(OSError):
                reply = daemon.request(self.command, self.path.removeprefix(prefix), body, headers)
                self.send_response(reply.status)
                self.send_header("Content-Type", reply.headers["Content-Type"])
                self.end_headers()
                self.wfile.write(reply.body)

        do_GET = do_POST = forward

        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Forwarder) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{prefix}"
        finally:
            server.shutdown()


def test_under_a_path_prefix_with_a_token(page, serve):
    daemon = serve(FILES, dev=True, token="s3cret")
    with proxy_with_prefix(daemon, "/tools/mail") as url:
        page.open(f"{url}/preview")
        page.wait_for("#token-hint", "kept")
        page.press("wrong", Keys.ENTER)
        page.wait_for("#token-hint", "refused")
        page.press("s3cret", Keys.ENTER)
        page.wait_for("frame", "Hello, Ada")
        daemon.write({"note.html": "{{ name }} {{ n }}"})
        page.type_context('{"name": "it\'s $(false) `x`", "n": 1.0}')
        page.wait_for("frame", "it's $(false) `x` 1.0")

        command = page.copy_as_curl()
        assert "s3cret" not in command
        mail = json.loads(run_in_shell(command, PLATEN_TOKEN="s3cret"))
        assert mail["text"].strip() == "it's $(false) `x` 1.0"
        loaded = page.run("return performance.getEntriesByType('resource').map((r) => r.name)")
        assert loaded and all(name.startswith(url) for name in loaded)
        page.driver.get("about:blank")


def test_the_page_outlives_a_restart(page, preview, serve):
    daemon = preview(FILES)
    page.wait_for("frame", "Hello, Ada")
    daemon.stop()
    page.wait_for("#live", "Reconnecting")
    serve({"note.html": "Back again"}, dev=True, listen=daemon.address)
    page.wait_for("frame", "Back again")


def test_the_file_list_waits_for_a_change(serve):
    daemon = serve(FILES, dev=True)
    generation = daemon.get("/preview/files").json()["generation"]
    with contextlib.closing(daemon.connection()) as connection:
        connection.request("GET", f"/preview/files?after={generation}")
        wait_for_requests(daemon, 1)
        daemon.write({"new.txt": ""})
        assert b'"new.txt"' in connection.getresponse().read()
