"""Fill a man page's @COMMANDS@ and @SETTINGS@ from the program's help.

    platen --help | man_page.py TEMPLATE
"""

import re
import sys
from pathlib import Path


def escape(text: str) -> str:
    return " ".join(text.split()).replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def as_roff(help_text: str) -> str:
    """Help has headings, entries indented by two spaces and their descriptions by six."""
    lines = []
    pattern = r"^(\S.*):$|^  (\S.*(?:\n {7,}.*)*)\n {6}(\S.*)$"
    for heading, entry, description in re.findall(pattern, help_text, re.MULTILINE):
        if heading:
            lines += [f".SS {heading}"]
        else:
            lines += [".TP", f"\\fB{escape(entry)}\\fR", f"\\&{escape(description)}"]
    return "\n".join(lines)


def main() -> None:
    usage, settings = sys.stdin.read().split("Usage:\n")[1].split("\nExit status")
    page = Path(sys.argv[1]).read_text().replace("@COMMANDS@", as_roff(usage))
    print(page.replace("@SETTINGS@", as_roff(settings)), end="")


if __name__ == "__main__":
    main()
