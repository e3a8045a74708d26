"""`platen check --expected`."""

import pytest

FILES = {
    "m.html": "<p>Hi {{ name }}</p>\n<p>Two</p>\n<p>{{ now()|format_date('yyyy') }}</p>\n",
    "m.de.html": "<p>Hallo {{ name }}</p>",
    "m.subject.txt": "For {{ name }}",
    "m.de.subject.txt": "Für {{ name }}",
    "m.sample.json": {"name": "Ada"},
    "reports/r.csv": "a,{{ n }}",
    "reports/r.big.sample.json": {"n": 9},
}


@pytest.fixture
def stored(cli, tmp_path):
    directory = tmp_path / "tests/expected"
    assert cli("check", "--update", files=FILES, expected=directory).status == 0
    return directory


def names(directory):
    return sorted(str(path.relative_to(directory)) for path in directory.rglob("*.*"))


def test_update_writes_every_part_at_a_fixed_time(cli, stored):
    assert names(stored) == [
        *(f"m.expected.{locale}.{part}" for locale in ("de", "en")
          for part in ("html", "subject.txt", "txt")),
        "reports/r.big.expected.en.r.csv"]
    assert (stored / "m.expected.de.txt").read_text().strip() == "Hallo Ada"
    assert "<p>2026</p>" in (stored / "m.expected.en.html").read_text()
    result = cli("check", expected=stored)
    assert (result.status, result.out) == (0, "")
    assert "+<p>2031</p>" in cli("check", expected=stored, now="2031-05-05T00:00Z").out


def test_a_change_shows_as_a_diff(cli, stored):
    changed = {"m.html": FILES["m.html"].replace("<p>Two</p>", "<p>2</p>\n<p>\x1b[0m</p>")}
    result = cli("check", files=changed, expected=stored)
    assert result.status == 1 and f"{stored}/m.expected.en.html:2:1: " in result.out
    diff = ("@@ line 2 @@\n <p>Hi Ada</p>\n-<p>Two</p>\n+<p>2</p>\n+<p>\\u001b[0m</p>\n"
            " <p>2026</p>\n")
    assert diff in result.out and ".de." not in result.out
    assert cli("check", expected=stored, format="json").json()["errors"][0]["diff"] == diff
    assert "2 written" in cli("check", "--update", expected=stored).err
    assert cli("check", expected=stored).status == 0


def test_a_long_line_is_shown_where_it_changed(cli, stored):
    cli("check", "--update", files={"reports/r.csv": "é" * 5000 + "old" + "x" * 5000},
        expected=stored)
    out = cli("check", files={"reports/r.csv": "é" * 5000 + "new" + "x" * 5000},
              expected=stored).out
    assert "éoldx" in out and "énewx" in out and len(out) < 1000


def test_missing_and_stale_files(cli, stored, templates):
    (stored / "README.md").write_text("mine")
    (templates / "m.sample.json").rename(templates / "m.short.sample.json")
    errors = cli("check", expected=stored, format="json").json()["errors"]
    assert [each["code"] for each in errors] == ["expected_stale"] * 6 + ["expected_missing"] * 6
    assert "6 written, 6 removed" in cli("check", "--update", expected=stored).err
    assert "README.md" in names(stored) and cli("check", expected=stored).status == 0


def test_a_broken_template_costs_no_file(cli, stored):
    before = names(stored)
    assert cli("check", "--update", files={"m.html": "{% if %}"}, expected=stored).status == 1
    assert names(stored) == before


def test_line_ends_from_a_windows_checkout(cli, stored):
    page = stored / "m.expected.en.html"
    page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))
    assert cli("check", expected=stored).status == 0


def test_wrong_calls(cli, templates, tmp_path):
    for arguments, cause in [
        (["--update"], "--expected DIR"),
        (["--update", f"--expected={templates}/a/b"], "in the template directory"),
        (["--now=soon"], "soon"),
    ]:
        result = cli("check", *arguments, files=FILES)
        assert result.status == 2 and cause in result.err
    absent = cli("check", expected=tmp_path / "absent")
    assert absent.status == 1 and "missing" in absent.out and not (tmp_path / "absent").exists()
