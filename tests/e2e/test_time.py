"""Reading dates, arithmetic on them and zone names, checked against Python, Babel and Node.js."""

import calendar
import email.utils
import json
import random
import re
import subprocess
from datetime import date, datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from babel.dates import format_datetime, format_timedelta
from harness import ROOT

UTC = timezone.utc
ZONES = ["UTC", "Europe/Berlin", "America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu",
         "America/Santiago", "Pacific/Apia"]


def each(expression):
    """A template that prints `expression` on a line for each `t`, or each `t, u`, in `rows`."""
    names = "t, u" if re.search(r"\bu\b", expression) else "t"
    return "{%% for %s in rows %%}{{ %s }}\n{%% endfor %%}" % (names, expression)


FILES = {
    "iso.txt": each("t|date_add"),
    "timestamp.txt": each("t|timestamp"),
    "pattern.txt": each("t|format_datetime(u)"),
    "add.txt": each("t|date_add(**u)"),
    "diff.txt": each("t|date_diff(u, unit)"),
    "relative.txt": each("t|format_relative(**options)"),
    "unset.txt": "[{{ t|format_date }}] {{ t|date_add(days=1)|format_date|default('never') }}",
    "dates.txt.tpro": "{{for t in rows}}{{:t|datetimetostr}};{{endfor}}",
}


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES)


def lines(daemon, template, rows, context=None, **members):
    reply = daemon.render(template, {"rows": rows, **(context or {})}, **members)
    assert reply.status == 200, reply
    return reply.text.splitlines()


def instants(seed, count, first=1980, last=2060):
    chance = random.Random(seed)
    span = [(year - 1970) * 31556952 for year in (first, last)]
    return [datetime.fromtimestamp(chance.randrange(*span), UTC) for _ in range(count)]


# Each of these is 13:30 UTC on 9 March 2025.
SPELLINGS = [
    "Sun Mar 09 2025 14:30:00 GMT+0100 (Central European Standard Time)",
    "Sun Mar 09 2025 22:30:00 GMT+0900 (日本標準時)", "Sun, 09 Mar 2025 13:30:00 GMT",
    "2025-03-09T14:30:00+01:00[Europe/Berlin][u-ca=iso8601]", "2025-03-09T13:30Z[UTC]",
    "2025-03-09T14:30[Europe/Berlin]", "2025-03-09 09:30:00 America/New_York",
    "2025-03-09 13:30:00.564 +0000 UTC", "2025-03-09 14:30:00.5 +0100 CET m=+0.000012345",
    "2025-03-09 19:15:00 +0545 +0545", "2025-03-09 10:30:00 -0300 -03",
    "2025-03-09 21:30:00 +0800 CST", "Sunday, 09-Mar-25 13:30:00 GMT", "09 Mar 25 14:30 +0100",
    "Sun Mar  9 13:30:00 UTC 2025", "Sun Mar 09 14:30:00 CET 2025", "Sun Mar 09 09:30:00 EDT 2025",
    "Sun Mar 09 19:00:00 GMT+05:30 2025", "Sun Mar 09 13:30:00 +0000 2025",
    "Sun, 9 Mar 2025 07:30:00 CST", "Mar 9, 2025, 1:30:00\u202fPM", "Mar 9, 2025 1:30:00 PM",
    "March 9th, 2025 at 1:30 pm", "2025-03-09 13:30:00.0", "2025-03-09T13:30:00.000+0000",
    "2025-03-09T13:30:00.0000000Z", "/Date(1741527000000)/", "/Date(1741527000000-0500)/",
    "\\/Date(1741527000000)\\/", "09.03.2025 14:30:00 +01:00", "Sunday, 09-Mar-2025 13:30:00 UTC",
    "2025-03-09 14:30:00 +0100", "Sun, 09 Mar 2025 14:30:00.000000000 CET +01:00",
    "2025/03/09 13:30:00 +0000", "2025-03-09 14:30:00+01", "2025-03-09 14:23:28+00:53:28",
    "20250309T133000Z", "20250309133000", "1741527000000", 1741527000000, 1741527000000.5,
    1741527000000000, 1741527000000000000, 1741527000.0, [2025, 3, 9, 13, 30],
    [2025, 3, 9, 13, 30, 0, 5000], {"seconds": "1741527000"}, {"seconds": 1741527000, "nanos": 7},
    {"_seconds": 1741527000, "_nanoseconds": 0}, {"epochSecond": 1741527000, "nano": 0},
    {"$date": "2025-03-09T13:30:00Z"}, {"$date": {"$numberLong": "1741527000000"}},
    {"Time": "2025-03-09T13:30:00Z", "Valid": True},
    {"date": {"year": 2025, "month": 3, "day": 9}, "time": {"hour": 13, "minute": 30}},
    {"year": 2025, "month": "MARCH", "monthValue": 3, "dayOfMonth": 9, "hour": 13, "minute": 30},
    *({"date": f"2025-03-09 {time}:00.000000", "timezone_type": kind, "timezone": zone}
      for time, kind, zone in [("14:30", 3, "Europe/Berlin"), ("19:00", 1, "+05:30"),
                               ("13:30", 2, "Z"), ("08:30", 2, "EST")]),
]


def test_each_languages_spelling_is_the_same_instant(daemon):
    results = lines(daemon, "timestamp.txt", SPELLINGS)
    assert [each for each, got in zip(SPELLINGS, results, strict=True) if got != "1741527000"] == []


@pytest.mark.parametrize("zone", ZONES[1:5])
def test_what_python_and_node_write_is_read_back(daemon, zone):
    times = [time.astimezone(ZoneInfo(zone)) for time in instants(zone, 60)]
    writers = [str, datetime.isoformat, email.utils.format_datetime, datetime.timestamp,
               lambda time: time.strftime("%Y-%m-%d %H:%M:%S %z %Z")]
    rows = [[write(time) for write in writers] for time in times]
    script = ("console.log(JSON.stringify(JSON.parse(process.argv[2]).map(s => new Date(s * 1000))"
              ".map(d => [d, String(d), d.toUTCString(), d.getTime()])))")
    from_node = subprocess.run(
        ["env", f"TZ={zone}", "node", "-", json.dumps([time.timestamp() for time in times])],
        input=script, text=True, capture_output=True, check=True)
    rows = [own + other for own, other in zip(rows, json.loads(from_node.stdout))]
    assert lines(daemon, "iso.txt", sum(rows, []), timezone=zone) == [
        time.isoformat() for time, row in zip(times, rows) for _ in row]


def test_a_date_of_birth_in_milliseconds_is_not_taken_for_seconds(daemon):
    births = [datetime(year, 6, 15, tzinfo=ZoneInfo(zone)) for year in range(1965, 1981)
              for zone in ["UTC", "Europe/Berlin", "Asia/Kolkata"]]
    rows = [int(birth.timestamp()) * 1000 for birth in births]
    assert lines(daemon, "timestamp.txt", rows) == [str(row // 1000) for row in rows]
    far_seconds = [int(datetime(*day, tzinfo=UTC).timestamp())
                   for day in [(1900, 1, 1), (2100, 1, 1), (3000, 1, 1), (9999, 12, 31)]]
    assert lines(daemon, "timestamp.txt", far_seconds) == [str(row) for row in far_seconds]


def test_seconds_of_a_far_year_are_read_with_a_warning(daemon):
    reply = daemon.render("timestamp.txt", {"rows": [123456789012]})
    assert reply.status == 200 and reply.text.split() == ["123456789012"]
    assert "not_a_number" in str(reply.headers)
    refused = daemon.render("timestamp.txt", {"rows": [123456789012]}, fail_on_warning=True)
    assert refused.status == 422
    assert "the year 5882" in refused.text and "milliseconds (1973)" in refused.text


def test_dates_and_times_without_a_zone_are_not_shifted(daemon):
    rows = {"Sun Mar 09 2025": "2025-03-09", "9 March 2025": "2025-03-09", "20260327": "2026-03-27",
            "2025-03-09+14:00": "2025-03-09", "25/03/2025": "2025-03-25", "3/3/2025": "2025-03-03",
            "3/25/2025, 12:05:00 AM": "2025-03-25T00:05:00", "12:05 PM": "12:05:00",
            "Sun Mar  9 13:30:00 2025": "2025-03-09T13:30:00"}
    assert lines(daemon, "iso.txt", list(rows), timezone="Asia/Tokyo") == list(rows.values())


@pytest.mark.parametrize("value, words", [
    (20260327, ["2026-03-27", "1970-08-23"]), (20260327.0, ["2026-03-27"]),
    (20260327133000, ["2026-03-27", "milliseconds"]), ("3/9/2025", ["9 March", "3 September"]),
    ("Sun Mar 09 21:30:00 CST 2025", ["several zones", "CST"]), (638771238000000000, ["ticks"]),
    ("2025-03-09 13:30:00+00 BC", ["neither"]), ("infinity", ["'infinity'"]),
    ("2025-03-09 13:30:00 XYZ", ["unknown time zone 'XYZ'"]), ("31 Feb 2025", ["the day"]),
    ("2025-03-09 13:30 PM", ["neither"]), ("2025-03-09 13:30 +0100 +0200", ["neither"]),
    ("Mar 2025", ["neither"]), ("9 Mar 25", ["neither"]), ("Sun Mar 9 13:30:00", ["neither"]),
    ([13, 3, 9], ["expects"]), ({"date": "2025-03-09", "note": "x"}, ["expects"]),
    ({"year": 2025, "month": 2, "dayOfMonth": 9, "hourOfDay": 1}, ["expects"]),
])
def test_a_doubtful_date_is_an_error_that_says_why(daemon, value, words):
    reply = daemon.render("iso.txt", {"rows": [value]})
    assert reply.status == 422 and all(word in reply.json()["detail"] for word in words), reply


def test_the_requests_zone_settles_an_ambiguous_abbreviation(daemon):
    for zone, time in [("Asia/Shanghai", "21:30:00 CST"), ("America/Regina", "07:30:00 CST"),
                       ("Asia/Kolkata", "19:00:00 IST")]:
        rows = [f"Sun Mar 09 {time} 2025"]
        assert lines(daemon, "timestamp.txt", rows, timezone=zone) == ["1741527000"]


@pytest.mark.parametrize("value", [
    "0001-01-01T00:00:00Z", "0001-01-01T00:00:00", "0001-01-01", "0001-01-01 00:00:00 +0000 UTC",
    "0000-12-31T19:03:58-04:56", "1/1/0001 12:00:00 AM", "/Date(-62135578800000)/", -62135596800,
    "0000-00-00 00:00:00", {"Time": "0001-01-01T00:00:00Z", "Valid": False},
    {"date": "-0001-11-30 00:00:00.000000", "timezone_type": 3, "timezone": "UTC"},
])
def test_an_unset_time_is_a_missing_value(cli, value):
    result = cli("render", "unset.txt", "--context=-", stdin={"t": value}, files=FILES)
    assert result.out == "[] never"
    result = cli("render", "unset.txt", "--context=-", stdin={"t": value}, undefined="strict")
    assert result.status == 1 and "unset time" in result.err


def test_templatepro_reads_the_same_forms_and_keeps_their_clock(daemon):
    rows = ["2025-03-09T13:30:00.123456Z", "Sun, 09 Mar 2025 13:30:00 +0900", 1741523400000,
            "2025-03-09 13:30:00+01", 45725.5625, "0001-01-01T00:00:00Z"]
    assert lines(daemon, "dates.txt.tpro", rows, timezone="Europe/Berlin") == [
        "2025-03-09 13:30:00;" * 5 + ";"]


def test_patterns_in_other_libraries_letters(daemon):
    patterns = {
        "DD/MM/YYYY": "30/12/2024", "D MMMM YY": "30 December 24", "YYYY": "2024",
        "dd/mm/yyyy HH:MM:SS": "30/12/2024 17:05:09", "yyyy-mm-dd": "2024-12-30",
        "dddd, MMM D h:mm A": "Monday, Dec 30 5:05 PM", "mm:ss": "05:09", "d H:mm": "30 17:05",
        "YYYY-'W'ww": "2025-W01", "yyyy-DDD": "2024-365", "D": "365", "MMM d, D": "Dec 30, 365",
        "'DD YYYY' ss.SS": "DD YYYY 09.00",
    }
    rows = [("2024-12-30T17:05:09", pattern) for pattern in patterns]
    assert lines(daemon, "pattern.txt", rows) == list(patterns.values())


@pytest.mark.parametrize("zone, winter, summer", [
    ("+05:30", "+05:30", "+05:30"), ("-0800", "-08:00", "-08:00"), ("GMT+7", "+07:00", "+07:00"),
    ("UTC-03:30", "-03:30", "-03:30"), ("Etc/GMT+7", "-07:00", "-07:00"),
    ("Eastern Standard Time", "-05:00", "-04:00"), ("India Standard Time", "+05:30", "+05:30"),
    ("FLE Standard Time", "+02:00", "+03:00"), ("W. Europe Standard Time", "+01:00", "+02:00"),
    ("Asia/Calcutta", "+05:30", "+05:30"), ("Europe/Kiev", "+02:00", "+03:00"),
    ("US/Eastern", "-05:00", "-04:00"), ("Asia/Saigon", "+07:00", "+07:00"),
    ("America/Buenos_Aires", "-03:00", "-03:00"), ("Asia/Katmandu", "+05:45", "+05:45"),
    ("CET", "+01:00", "+02:00"), ("EST5EDT", "-05:00", "-04:00"), ("EST", "-05:00", "-05:00"),
    ("GB", "+00:00", "+01:00"), ("Zulu", "+00:00", "+00:00"),
])
def test_offsets_windows_names_and_former_names_are_zones(daemon, zone, winter, summer):
    rows = [("2025-01-15T12:00Z", "xxx"), ("2025-07-15T12:00Z", "xxx")]
    assert lines(daemon, "pattern.txt", rows, timezone=zone) == [winter, summer]


def plus_months(time, months):
    year, month = divmod(time.year * 12 + time.month - 1 + months, 12)
    return time.replace(year, month + 1, min(time.day, calendar.monthrange(year, month + 1)[1]))


def near_changes(zone, seed, count):
    """Times in the small hours around the ends of months, where the clocks often change."""
    chance = random.Random(seed)
    return [
        (datetime(chance.randrange(2005, 2045), chance.choice([1, 2, 3, 4, 4, 10, 11, 11]), 1,
                  tzinfo=ZoneInfo(zone)).astimezone(UTC)
         + timedelta(days=chance.randrange(-8, 9), minutes=30 * chance.randrange(-2, 8))
         ).astimezone(ZoneInfo(zone))
        for _ in range(count)
    ]


@pytest.mark.parametrize("zone", ZONES)
def test_date_add_agrees_with_python(daemon, zone):
    chance = random.Random(zone)
    units = ["years", "months", "weeks", "days", "hours", "minutes", "seconds"]
    rows, expected = [], []
    for time in near_changes(zone, 1, 1500):
        amounts = {unit: chance.randrange(-13, 14) for unit in chance.sample(units, 2)}
        rows.append((time.isoformat(), amounts))
        years, months, weeks, days, hours, minutes, seconds = (amounts.get(u, 0) for u in units)
        if years * 12 + months or weeks * 7 + days:
            time = plus_months(time, years * 12 + months).replace(fold=0)
            time += timedelta(weeks=weeks, days=days)
        time = time.astimezone(UTC) + timedelta(hours=hours, minutes=minutes, seconds=seconds)
        expected.append(time.astimezone(ZoneInfo(zone)).isoformat())
    assert lines(daemon, "add.txt", rows, timezone=zone) == expected


def test_date_add_keeps_the_kind_of_its_input(daemon):
    rows = [("2024-02-29", {"years": 1}), ("2025-03-29", {"days": "2"}), ("23:30", {"hours": 1}),
            ("2025-03-29", {"hours": 1.5}), ("2025-03-29T02:30:00.25", {"days": 1}),
            ("2025-10-26T02:30", {"hours": 1})]
    assert lines(daemon, "add.txt", rows, timezone="Europe/Berlin") == [
        "2025-02-28", "2025-03-31", "00:30:00", "2025-03-29T01:30:00", "2025-03-30T03:30:00.250",
        "2025-10-26T02:30:00+01:00"]


@pytest.mark.parametrize("amounts, cause", [
    ({"days": 1.5}, "whole number"), ({"days": None}, "a number"), ({"day": 1}, "'days'"),
    ({"years": 8000}, "years 1 to 9999"), ({"hours": -1e300}, "years 1 to 9999"),
])
def test_date_add_refuses_what_it_cannot_add(daemon, amounts, cause):
    assert cause in daemon.render("add.txt", {"rows": [("2025-03-09", amounts)]}).json()["detail"]


def whole_months(start: date, end: date):
    step = 1 if end > start else -1
    months = 0
    while (plus_months(start, months + step) - end).days * step <= 0:
        months += step
    return months


@pytest.mark.parametrize("zone", ZONES[:4])
def test_date_diff_agrees_with_python(daemon, zone):
    pairs = list(zip(near_changes(zone, 2, 60), near_changes(zone, 3, 60)))
    rows = [(end.timestamp(), start.isoformat()) for end, start in pairs]
    months = [whole_months(start.date(), end.date()) for end, start in pairs]
    days = [(end.date() - start.date()).days for end, start in pairs]
    seconds = [end.timestamp() - start.timestamp() for end, start in pairs]
    for unit, counts, size in [("years", months, 12), ("months", months, 1), ("weeks", days, 7),
                               ("days", days, 1), ("hour", seconds, 3600), ("seconds", seconds, 1)]:
        assert lines(daemon, "diff.txt", rows, {"unit": unit}, timezone=zone) == [
            str(int(count / size)) for count in counts]


def test_the_manuals_arithmetic_holds(cli):
    manual = (ROOT / "docs/locales.md").read_text()
    rows = re.findall(r"\| `(\S+\\\|(?:date_|timestamp)[^`]*)` \| `([^`]+)` \|", manual)
    assert len(rows) >= 6
    source = " ".join("{{ %s }}" % row[0].replace("\\|", "|") for row in rows)
    result = cli("render", "a.txt", "--context=-", stdin={"t": "2025-03-09T14:30:00Z"},
                 files={"a.txt": source}, timezone="Europe/Berlin")
    assert result.out.split() == [row[1] for row in rows]


NOW = "2025-03-09T13:30:00Z"


def test_now_can_be_fixed_for_one_request(cli, serve):
    files = {"now.txt": "{{ now() }} {{ '14:00'|timestamp }}"}
    daemon = serve(files)
    expected = "2025-03-09T14:30:00+01:00 1741525200"
    assert daemon.render("now.txt", now=NOW, timezone="Europe/Berlin").text == expected
    assert daemon.post(f"/v1/render/now.txt?now={NOW}&timezone=CET", {}).text == expected
    assert cli("render", "now.txt", now=NOW, timezone="Europe/Berlin").out == expected
    assert not daemon.render("now.txt").text.startswith("2025-03-09")
    for wrong in ("soon", "14:30", "2025-02-30", "0001-01-01T00:00:00Z"):
        reply = daemon.render("now.txt", now=wrong)
        assert reply.status == 400 and wrong in reply.json()["detail"]


@pytest.mark.parametrize("locale", ["en", "de", "pl", "ru", "ja"])
def test_relative_times_agree_with_babel(daemon, locale):
    chance = random.Random(locale)
    spans = [(1, 1, 50), (60, 1, 50), (3600, 1, 20), (86400, 1, 5), (7 * 86400, 1, 3),
             (30 * 86400, 1, 10), (365 * 86400, 1, 60)]
    deltas = [timedelta(seconds=chance.choice([-1, 1]) * size * chance.randint(least, most))
              for size, least, most in spans for _ in range(20)]
    rows = [(datetime.fromisoformat(NOW) + delta).isoformat() for delta in deltas]
    assert lines(daemon, "relative.txt", rows, {"options": {}}, now=NOW, locale=locale) == [
        format_timedelta(delta, add_direction=True, locale=locale) for delta in deltas]


@pytest.mark.parametrize("options, phrases", [
    ({}, {NOW: "now", "2025-03-09": "today", "2025-03-10": "in 1 day", "2025-03-19": "in 10 days",
          "2025-03-12T13:29:58Z": "in 3 days", "2025-03-09T14:29:45Z": "in 1 hour",
          "2025-03-08T13:45:00Z": "1 day ago", "2026-02-28": "in 1 year"}),
    ({"numeric": False}, {"2025-03-10": "tomorrow", "2025-02-07": "last month",
                          "2025-01-28": "1 month ago"}),
    ({"unit": "days", "style": "short"}, {"2025-03-16": "in 7 days", NOW: "today"}),
    ({"timezone": "Pacific/Auckland"}, {"2025-03-10": "today"}),
])
def test_relative_times_round_to_the_unit_that_fits(daemon, options, phrases):
    assert lines(daemon, "relative.txt", list(phrases), {"options": options}, now=NOW) == list(
        phrases.values())


@pytest.mark.parametrize("locale", ["en", "de", "fr", "pl", "ja"])
def test_dates_agree_with_babel(daemon, locale):
    pattern = "EEEE d MMMM yyyy HH:mm:ss xxx"
    for zone in ZONES:
        times = instants(locale + zone, 20)
        rows = [(int(time.timestamp() * 1000), pattern) for time in times]
        assert lines(daemon, "pattern.txt", rows, locale=locale, timezone=zone) == [
            format_datetime(time, pattern, ZoneInfo(zone), locale) for time in times]


def test_every_link_in_tzdata_shows_its_targets_time(daemon):
    source = Path("/usr/share/zoneinfo/tzdata.zi").read_text().splitlines()
    links = [line.split()[1:] for line in source if line.startswith("L ")]
    assert len(links) > 100
    times = ["2024-01-15T12:00Z", "2024-07-15T12:00Z"]
    rows = [(time, {"timezone": name}) for _, name in links for time in times]
    assert lines(daemon, "add.txt", rows) == [
        datetime.fromisoformat(time).astimezone(ZoneInfo(target)).isoformat()
        for target, _ in links for time in times]
