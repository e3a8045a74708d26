"""Files as people save them, and things in a directory that are no templates."""

import itertools
import os
import unicodedata

import pytest
from harness import UNPRIVILEGED, write_files

ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
CATALOG = (
    'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
    'msgid "Hi"\nmsgstr "Grüß dich"\n'
)


def names(daemon):
    return [entry["name"] for entry in daemon.get("/v1/templates").json()["templates"]]


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_kind_of_file_in_any_encoding(cli, templates, encoding):
    files = {
        "a.html": "“{{ _('Hi') }}”\n{{ name }} {{ sign }}\n",
        "a.sample.json": '{\n"name": "Zoë"\n}\n',
        "_globals.json": '{"sign": "€"}\n',
        "locales/de.po": CATALOG,
    }
    saved = {name: text.replace("\n", "\r\n").encode(encoding) for name, text in files.items()}
    result = cli("render", "a.html", files=saved, locale="de", context=templates / "a.sample.json")
    assert result.out == "“Grüß dich”\nZoë €"

    checked = cli("check", format="json").json()
    assert checked["errors"] == []
    warned = [warning["file"] for warning in checked["warnings"]]
    assert warned == (sorted(files) if encoding == "cp1252" else [])


@pytest.mark.parametrize("name, meta, encoding, words", [
    ("a.html", '<meta charset="%s">', "windows-1251", "Привет"),
    ("a.hbs", '<meta name=a><META content="text/html; CHARSET=%s">', "Shift_JIS", "予定表です"),
    ("a.html.liquid", "<meta charset=%s>", "gbk", "你好"),
    ("a.html", "<meta charset='%s'>", "iso-8859-2", "Dzień dobry, Łódź"),
])
def test_html_in_the_charset_that_it_declares(cli, name, meta, encoding, words):
    result = cli("render", name, files={name: (meta % encoding + words).encode(encoding)})
    assert (result.out, result.err) == (meta % "utf-8" + words, "")


@pytest.mark.parametrize("declared", ["utf-8", "iso-8859-1", "Shift_JIS", "nonsense"])
def test_a_declaration_that_tells_nothing_leaves_the_guess(cli, declared):
    source = f"<meta charset={declared}>café €"
    result = cli("render", "a.html", files={"a.html": source.encode("cp1252")})
    assert result.out == source and "Windows-1252" in result.err


@pytest.mark.parametrize("saved, asked", itertools.product(["NFC", "NFD"], repeat=2))
def test_spaces_and_accents_in_names(cli, saved, asked):
    name = "été 2024/reçu final.txt"
    files = {unicodedata.normalize(saved, name): "found"}
    assert cli("render", unicodedata.normalize(asked, name), files=files).out == "found"


def test_decomposed_name_survives_a_reload(serve):
    daemon = serve({unicodedata.normalize("NFD", "reçu.txt"): "found"})
    for generation in (2, 3):
        daemon.write({"other.txt": str(generation)})
        daemon.wait_for_log(f"generation={generation}")
    assert daemon.render("reçu.txt").text == "found"


def test_upper_case_extensions(cli):
    assert cli("render", "A.HTML.J2", files={"A.HTML.J2": "{{ '<' }}"}).out == "&lt;"


def test_what_is_no_template_causes_no_error(serve, templates):
    junk = ["a.txt~", ".a.txt.swp", "#a.txt#", "a.txt.bak", "a.txt.orig", ".git/config", "logo.PNG"]
    write_files(templates, {name: "{% broken" for name in junk})
    (templates / ".#a.txt").symlink_to("someone@host.1234")
    with open(templates / "film.unknown", "wb") as sparse:
        sparse.truncate(1 << 36)
    daemon = serve({"a.txt": "", "data.unknown": bytes(range(256))}, fail_on_error=True)
    assert names(daemon) == ["a.txt"]
    assert " warning " not in daemon.log


def test_links_are_followed_while_they_stay_inside(serve, templates, tmp_path):
    write_files(tmp_path, {"templates/real/a.txt": "inside", "templates-2/b.txt": "private"})
    for name, target in {
        "relative.txt": "real/a.txt",
        "absolute.txt": templates / "real/a.txt",
        "folder": "real",
        "out.txt": "../templates-2/b.txt",
        "out": tmp_path / "templates-2",
        "chain.txt": "out.txt",
        "circle.txt": "circle.txt",
        "real/up": "..",
        "dangling.txt": "nothing",
    }.items():
        (templates / name).symlink_to(target)
    os.mkfifo(templates / "pipe.txt")

    daemon = serve(log_format="json")
    assert names(daemon) == ["absolute.txt", "folder/a.txt", "real/a.txt", "relative.txt"]
    assert {r["file"]: r["reason"] for r in daemon.log_records() if "reason" in r} == {
        **dict.fromkeys(["out.txt", "out", "chain.txt"], "the link leaves the template directory"),
        **dict.fromkeys(["circle.txt", "real/up", "folder/up"], "the link leads in a circle"),
        "dangling.txt": "the link leads nowhere",
        "pipe.txt": "not a regular file",
    }


def test_folders_that_all_link_to_each_other(cli, templates):
    for one, other in itertools.permutations(range(14), 2):
        (templates / str(one)).mkdir(exist_ok=True)
        (templates / f"{one}/{other}").symlink_to(f"../{other}")
    result = cli("check")
    assert result.status == 0 and "too many links" in result.out


def test_unreadable_file_and_folder(cli, templates):
    write_files(templates, {"a.txt": "", "locked/b.txt": "", "c.txt": "fine"})
    (templates / "a.txt").chmod(0)
    (templates / "locked").chmod(0)
    result = cli("check", wrapper=UNPRIVILEGED)
    rendered = cli("render", "c.txt", wrapper=UNPRIVILEGED)
    (templates / "locked").chmod(0o700)
    assert result.status == 1
    assert result.out.splitlines() == [
        "a.txt:1:1: the file cannot be read: Permission denied",
        "locked:1:1: warning: skipped: permission denied",
    ]
    assert rendered.out == "fine"


def test_oversized_template_is_refused_unread(cli, templates):
    write_files(templates, {"fits.txt": "x" * (4 << 20), "huge.txt": "x" * 10_000})
    os.truncate(templates / "huge.txt", 1 << 36)
    assert len(cli("render", "fits.txt").stdout) == 4 << 20
    result = cli("render", "huge.txt")
    assert result.status == 1 and "larger than 4 MiB" in result.err


def test_template_that_is_too_slow_to_compile_is_broken(cli):
    printed = "".join(f"{{{{ v{number} }}}}" for number in range(50_000))
    files = {f"{depth}.txt": "{% macro m() %}" * depth + printed + "{% endmacro %}" * depth + "ok"
             for depth in (3, 190)}
    assert cli("render", "3.txt", files=files).out == "ok"
    result = cli("render", "190.txt")
    assert result.status == 1 and "too long to compile" in result.err


RELATIVE = {
    "m/t.html": '{% extends "../s/base.html" %}{% import "./lib.html" as lib %}'
                '{% block b %}{% include "./f.html" %}{{ lib.x() }}{% include ".." ~ "/s/f.html" %}'
                "{% endblock %}",
    "m/f.html": "m{{ v }}", "m/f.de.html": "de", "m/lib.html": "{% macro x() %}X{% endmacro %}",
    "s/base.html": '{% import "./lib.html" as own %}{{ own.x() }}{% include "./f.html" %}'
                   "[{% block b %}{% endblock %}]",
    "s/f.html": "s", "s/lib.html": "{% macro x() %}Y{% endmacro %}",
}


def test_names_relative_to_the_template(serve, cli):
    daemon = serve(RELATIVE)
    assert daemon.render("m/t.html", {"v": 1}).text == "Ys[m1Xs]"
    assert daemon.render("m/t.html", locale="de").text == "Ys[deXs]"
    described = daemon.get("/v1/templates/m/t.html").json()
    assert {"m/f.html", "m/lib.html", "s/base.html"} <= set(described["dependencies"])
    assert "v" in described["variables"]
    assert cli("check", format="json").json() == {"valid": True, "errors": [], "warnings": []}


def test_relative_name_means_the_top_folders_file_if_there_is_one(cli):
    files = {"m/t.txt": '{% include "./f.txt" %}', "m/f.txt": "m", "f.txt": "top",
             "t.txt": '{% include "./f.txt" %}', "m/out.txt": '{% include "../../f.txt" %}'}
    assert cli("render", "m/t.txt", files=files).out == "top"
    checked = cli("check", format="json").json()
    assert [warning["file"] for warning in checked["warnings"]] == ["m/t.txt"]
    assert [error["file"] for error in checked["errors"]] == ["m/out.txt"]


@pytest.mark.parametrize("encoding, text", [
    ("cp932", "表示"), ("cp932", "こんにちは"), ("big5", "成功"), ("gbk", "昞"),
])
def test_context_in_a_multibyte_encoding_is_refused_for_that(cli, encoding, text):
    context = f'{{"v": "{text}"}}'.encode(encoding)
    result = cli("render", "a.txt", "--context", "-", stdin=context, files={"a.txt": "{{ v }}"})
    assert result.status == 1 and "the encoding is not UTF-8" in result.err


def test_globals_in_a_multibyte_encoding_are_broken_for_that(cli):
    result = cli("check", files={"_globals.json": '{"v": "表示"}'.encode("cp932")})
    assert result.status == 1 and "save it as UTF-8" in result.out


def test_byte_order_mark_is_kept_only_for_tables(serve):
    kept = ["a.csv", "a.TSV", "a.csv.j2"]
    dropped = ["a.txt", "a.json", "a.ics", "a.html", "a"]
    daemon = serve({"printed.txt": '{{ "\\ufeff" }}1', **dict.fromkeys(kept + dropped, "\ufeff1")})
    assert {daemon.render(name).text for name in [*kept, "printed.txt"]} == {"\ufeff1"}
    assert {daemon.render(name).text for name in dropped} == {"1"}
