"""Writes a file as a C header that holds one array of bytes.

    embed.py FILE ARRAY_NAME > header.h
"""

import sys
from pathlib import Path


def main() -> None:
    content = Path(sys.argv[1]).read_bytes()
    print(f"static const unsigned char {sys.argv[2]}[] = {{")
    for start in range(0, len(content), 24):
        print("".join(f"{byte}," for byte in content[start:start + 24]))
    print("};")


if __name__ == "__main__":
    main()
