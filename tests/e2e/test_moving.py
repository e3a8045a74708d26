"""Builds the directory that docs/moving.md shows for each language, and sends its request."""

import email
import email.policy
import json
import re

import pytest
from harness import ROOT

PAGE = (ROOT / "docs/moving.md").read_text()
LOGO = (ROOT / "templates/shared/logo.png").read_bytes()
TERMS = b"%PDF-1.4\n\xe2\xe3\n"
SECTION = "<mj-section><mj-column>%s</mj-column></mj-section>"


def column(index):
    """Give the code in each row of the table, for one language."""
    table = PAGE.partition("## A whole directory")[2].partition("```")[0]
    rows = [re.split(r"(?<!\\)\|", row)[2:-1] for row in re.findall(r"^\|.*", table, re.M)[2:]]
    cells = [row[index - 1 if row[index].strip() == "the same" else index] for row in rows]
    return [re.findall("`(.*?)`", cell.replace("\\|", "|")) for cell in cells]


def directory(index):
    [body], [subject], [layout, slot], [use, *_], [partial], [include], [message], [image] = (
        column(index))
    if body.endswith(".mjml"):
        content = SECTION % f"{image}<mj-text>{message}</mj-text>"
        return {body: f"{use}{{% block content %}}{content}{{% endblock %}}",
                layout: f"<mjml><mj-head>{subject}Order</mj-title></mj-head>"
                        f"<mj-body>{slot}{include}</mj-body></mjml>",
                partial: SECTION % "<mj-text>Bye</mj-text>"}
    files = {body: f"{image}<p>{message}</p>", subject: "Order", layout: slot + include,
             partial: "<p>Bye</p>"}
    is_tag = use.startswith("{%")
    return {**files, **({body: use + files[body]} if is_tag else {"_settings.json": use})}


@pytest.mark.parametrize("index", range(3), ids=["handlebars", "liquid", "mjml"])
def test_a_whole_directory(cli, serve, templates, index):
    files = {**directory(index), "images/logo.png": LOGO, "legal/terms.pdf": TERMS,
             "locales/de.json": {"Hi {name}": "Hallo {name}"},
             "order.sample.json": {"user": {"name": "Ada"}}}
    checked = cli("check", files=files)
    assert (checked.status, checked.out) == (0, "")

    request = json.loads(re.search(r"-d '(.*?)'\n", PAGE, re.S)[1])
    reply = serve(templates=templates).post("/v1/email", request)
    assert (reply.status, reply.headers["Platen-Warnings"]) == (200, None)
    message = email.message_from_bytes(reply.body, policy=email.policy.default)
    assert message["Subject"] == "Order"
    assert message.get_body(("plain",)).get_content().split() == ["Hallo", "Zoë", "Bye"]
    assert {part.get_filename(): part.get_content() for part in message.walk()
            if part.get_filename()} == {"logo.png": LOGO, "terms.pdf": TERMS}
