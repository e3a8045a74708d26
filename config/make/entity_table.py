"""Print the HTML standard's character references as tables for engine/core/entities.c.

Rows hold offsets, not pointers, so the program needs no relocations for them.
"""

from html.entities import html5


def print_array(declaration: str, elements: list[str]) -> None:
    print(f"static const {declaration}[] = {{")
    for element in elements:
        print(f"    {element},")
    print("};")


def main() -> None:
    names = sorted(html5)
    rows, offset = [], 0
    for name in names:
        code_points = ", ".join(hex(ord(character)) for character in html5[name])
        rows.append(f"{{{offset}, {len(name)}, {{{code_points}}}}}")
        offset += len(name)

    print("/* Written by config/make/entity_table.py. */")
    print(f"#define LONGEST_NAME {max(len(name) for name in names)}")
    print(f"#define LONGEST_BARE_NAME {max(len(name) for name in names if name[-1] != ';')}")
    # C11 promises string literals of only 4095 characters.
    print_array("char entity_names", [", ".join(f"'{c}'" for c in name) for name in names])
    print_array("entity entities", rows)


if __name__ == "__main__":
    main()
