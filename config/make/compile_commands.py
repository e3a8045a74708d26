"""Print a compilation database in which every source has the same command.

    compile_commands.py SOURCE... -- COMPILER FLAG...
"""

import json
import os
import sys


def main(arguments: list[str]) -> None:
    separator = arguments.index("--")
    sources, command = arguments[:separator], arguments[separator + 1:]
    entries = [{"directory": os.getcwd(), "file": source, "arguments": [*command, "-c", source]}
               for source in sources]
    print(json.dumps(entries, indent=1))


if __name__ == "__main__":
    main(sys.argv[1:])
