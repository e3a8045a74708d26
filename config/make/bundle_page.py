"""Writes an HTML page with its style sheets and scripts inside it.

    bundle_page.py index.html > page.html

SCRIPT_HASHES in the page becomes the list that its Content-Security-Policy needs.
"""

import base64
import hashlib
import re
import sys
from pathlib import Path


def main() -> None:
    source = Path(sys.argv[1])
    hashes = []

    def read(name: str, end_tag: str) -> str:
        text = (source.parent / name).read_text(encoding="utf-8")
        if end_tag in text.lower() or "<!--" in text:
            sys.exit(f"{name} holds {end_tag} or <!--, so it cannot be put inside a page")
        return text

    def style(link: re.Match[str]) -> str:
        return f"<style>{read(link[1], '</style')}</style>"

    def script(tag: re.Match[str]) -> str:
        code = read(tag[1], "</script")
        digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
        hashes.append(f"'sha256-{digest}'")
        return f"<script>{code}</script>"

    page = source.read_text(encoding="utf-8")
    page = re.sub(r'<link rel="stylesheet" href="([^"]+)">', style, page)
    page = re.sub(r'<script src="([^"]+)"></script>', script, page)
    sys.stdout.buffer.write(page.replace("SCRIPT_HASHES", " ".join(hashes), 1).encode())


if __name__ == "__main__":
    main()
