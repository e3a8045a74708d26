"""Writes a directory as a C header, for `platen init`.

    starter_set.py DIRECTORY > header.h

The header defines `starter_files`, an array of the program's `starter_file`.
"""

import json
import sys
from pathlib import Path


def is_wanted(path: Path) -> bool:
    """Leave out what editors and file managers put beside the files."""
    is_hidden = path.name.startswith(".") and path.name != ".babel.cfg"
    return path.is_file() and not is_hidden and not path.name.endswith("~")


def main() -> None:
    root = Path(sys.argv[1])
    paths = sorted(filter(is_wanted, root.rglob("*")))
    if not paths:
        sys.exit(f"{root} has no files for `platen init`")
    for number, path in enumerate(paths):
        values = "".join(f"{byte}," for byte in path.read_bytes())
        print(f"static const unsigned char starter_bytes_{number}[] = {{{values}0}};")
    print("static const starter_file starter_files[] = {")
    for number, path in enumerate(paths):
        name = json.dumps(path.relative_to(root).as_posix(), ensure_ascii=False)
        print(f"    {{{name}, starter_bytes_{number}, sizeof starter_bytes_{number} - 1}},")
    print("};")


if __name__ == "__main__":
    main()
