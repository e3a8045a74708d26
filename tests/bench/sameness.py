"""Checks that two programs which are compared for speed have done the same work."""

import html
import html.parser
import re


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise RuntimeError(fault)


def meaning(page: str) -> str:
    """The peers spell entities otherwise, keep other white space and print 3.0 as 3."""
    return re.sub(r"\s+|\.0\b", "", html.unescape(page))


class MailReader(html.parser.HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.said: list[str] = []
        self.styled_elements = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        self.styled_elements += bool(attributes.get("style"))
        if tag == "a":
            self.said.append(f"<{attributes.get('href')}>")

    def handle_data(self, data: str) -> None:
        if self.lasttag != "style":
            self.said.append(data)


def mail_meaning(page: str) -> tuple[str, int]:
    """A finished mail's words and links, in order, and how many of its elements have a style."""
    reader = MailReader()
    reader.feed(page)
    reader.close()
    return meaning("".join(reader.said)), reader.styled_elements
