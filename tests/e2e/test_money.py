"""Minor units and rounding, checked against Python's decimal."""

import random
from decimal import ROUND_HALF_UP, Decimal

import pytest

FILES = {
    "product.txt": "{% for a, b in rows %}{{ (a * b)|format_currency('USD') }} {% endfor %}",
    "minor.txt": "{% for n in rows %}{{ n|format_currency(code, minor=true) }};{% endfor %}",
    "digits.txt": "{{ (0.1 + 0.2)|format_number(17) }} {{ (1.1 * 1.1)|format_number(2, "
                  "rounding='ceil') }} {{ (0.29 * 0.5)|format_percent }} "
                  "{{ 123456789012345.6|format_number(1) }} {{ (2.0 ** 53)|format_number }}",
}


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES)


def test_half_cents_round_as_on_paper(daemon):
    chance = random.Random(15)
    pairs = [(Decimal("9.7"), Decimal("0.15"))] + [
        (Decimal(chance.randrange(1, 10 ** chance.randrange(2, 9))) / 10,
         Decimal(chance.randrange(5, 200, 5)) / 100)
        for _ in range(5000)
    ]
    reply = daemon.render("product.txt", {"rows": [(float(a), float(b)) for a, b in pairs]})
    assert reply.text.split() == [
        f"${(a * b).quantize(Decimal('0.01'), ROUND_HALF_UP):,}" for a, b in pairs]


def test_digits_that_are_shown_are_never_rounded_away(daemon):
    assert daemon.render("digits.txt").text.split() == [
        "0.30000000000000004", "1.21", "15%", "123,456,789,012,345.6", "9,007,199,254,740,992"]


@pytest.mark.parametrize("code, digits", [
    ("USD", 2), ("JPY", 0), ("KWD", 3), ("CLF", 4), ("ISK", 0), ("CHF", 2),
    # CLDR writes these without decimals.
    ("IQD", 3), ("ALL", 2), ("IRR", 2), ("MGA", 2), ("RSD", 2),
])
def test_minor_units_follow_iso_4217(daemon, code, digits):
    chance = random.Random(code)
    amounts = [1999, "1999", 0, 150000, 2 ** 63 - 1, 10 ** 25 + 1]
    amounts += [chance.randrange(10 ** chance.randrange(1, 15)) for _ in range(100)]
    shown = daemon.render("minor.txt", {"rows": amounts, "code": code}).text.split(";")[:-1]
    assert [Decimal("".join(c for c in text if c in "0123456789.")) for text in shown] == [
        Decimal(amount).scaleb(-digits) for amount in amounts]


def test_minor_units_look_like_major_ones(daemon):
    for code, text in [("usd", "$19.99;-$20.00;"), ("JPY", "¥1,999;-¥2,000;"),
                       ("KWD", "KWD\u00a01.999;-KWD\u00a02.000;")]:
        assert daemon.render("minor.txt", {"rows": [1999, -2000], "code": code}).text == text


@pytest.mark.parametrize("code", ["XAU", "BTC"])
def test_a_currency_without_a_minor_unit_is_an_error(daemon, code):
    reply = daemon.render("minor.txt", {"rows": [1], "code": code})
    assert f"{code} no minor unit" in reply.json()["detail"]


def test_a_reused_layout_gives_what_icu_gives(serve):
    """A number with an exponent always goes to ICU, so the two must agree in every locale."""
    calls = ["format_currency('EUR')", "format_currency('JPY', display='code')", "format_percent",
             "format_currency('CHF', 3, rounding='floor')", "format_number(grouping=false)",
             "format_currency('USD', display='name')", "format_number", "format_number(1)"]
    source = "".join("{%% for n in rows %%}{{ n|%s }}\n{%% endfor %%}" % call for call in calls)
    daemon = serve({"a.txt": source})
    chance = random.Random(3)
    rows = [0, 1, 2, "-0", "-0.0", "007", "5.", "1.500", "0.999", "-0.001", 999.95, 0.0]
    for _ in range(150):
        number = Decimal(chance.randrange(-999, 10 ** chance.randrange(1, 13)))
        rows.append(chance.choice([int, float, str])(number.scaleb(-chance.randrange(5))))
    for locale in "en de de-CH es fr en-IN ar-EG he ja nl pt-PT pl sv fa my tr".split():
        plain = daemon.render("a.txt", {"rows": rows}, locale=locale)
        by_icu = daemon.render("a.txt", {"rows": [f"{n}e0" for n in rows]}, locale=locale)
        assert plain.status == 200 and plain.text.splitlines() == by_icu.text.splitlines(), locale
