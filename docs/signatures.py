#!/usr/bin/env python3
"""Writes the last section of library.md from the public headers. With --check, only compares."""

import re
import sys
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent
PAGE = TOP / "docs/library.md"
HEADING = "## Signatures\n"
DECLARATION = re.compile(r"^(?:SENSORHAL_API |(?=typedef [^;{]*\(\*))([^;]*;)", re.MULTILINE)


def wrap(declaration: str) -> str:
    """Breaks it after commas, into lines of up to 100 columns."""
    lines = [""]
    for part in re.split(r"(?<=,) ", " ".join(declaration.split()).replace("( ", "(")):
        if lines[-1] and len(lines[-1]) + 1 + len(part) > 100:
            lines.append("   ")
        lines[-1] += f" {part}" if lines[-1] else part
    return "\n".join(lines)


def section() -> str:
    include = TOP / "lib/include"
    text = f"{HEADING}\n`docs/signatures.py` writes this section from the headers.\n"
    for header in [include / "sensorhal.h", *sorted(include.glob("sensorhal/*.h"))]:
        calls = "\n".join(map(wrap, DECLARATION.findall(header.read_text("utf-8"))))
        if calls:
            text += f"\n```c\n#include <{header.relative_to(include)}>\n\n{calls}\n```\n"
    return text


def main() -> None:
    page = PAGE.read_text("utf-8")
    fresh = page.partition(HEADING)[0] + section()
    if sys.argv[1:] != ["--check"]:
        PAGE.write_text(fresh, "utf-8")
    elif fresh != page:
        sys.exit("docs/library.md is behind the headers; run docs/signatures.py")


if __name__ == "__main__":
    main()
