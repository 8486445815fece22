"""Checks that no files call each other in a circle, and that each has its own header.

It goes by what the compiler has made of them: structure.py BUILD-FOLDER
"""

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

FOLDERS = "lib", "protocols", "devices", "tools"

# Functions that a public header declares, or the C standard.
PUBLIC = re.compile(r"sensorhal_\w+|main")
SIMULATORS_HEADER = Path("tools/sim/sim.h")


def symbols(build: Path, source: Path, kind: str) -> set[str]:
    """Returns the names of one of nm's kinds. A file that this build leaves out has none."""
    built = build / source.with_suffix(".o")
    for path in built, built.parent / ".libs" / built.name:
        if path.exists():
            listing = subprocess.check_output(["nm", "--portability", path], text=True)
            return {line.split()[0] for line in listing.splitlines() if line.split()[1] == kind}
    return set()


def words_of(header: Path) -> set[str]:
    return set(re.findall(r"\w+", header.read_text(encoding="utf-8"))) if header.exists() else set()


def faults(build: Path) -> Iterator[str]:
    sources = sorted(path for folder in FOLDERS for path in Path(folder).rglob("*.c"))
    homes = {name: source for source in sources for name in symbols(build, source, "T")}
    if not homes:
        yield f"{build} has no object files"

    for name, source in sorted(homes.items()):
        declared = words_of(source.with_suffix(".h")) | words_of(SIMULATORS_HEADER)
        if name not in declared and not PUBLIC.fullmatch(name) and source.stem != "absent":
            yield f"{source}: {name}() is not declared in {source.with_suffix('.h').name}"

    calls = {source: {homes[name] for name in symbols(build, source, "U") if name in homes}
             for source in sources}
    try:
        graphlib.TopologicalSorter(calls).prepare()
    except graphlib.CycleError as error:
        yield "These call each other in a circle: " + " <- ".join(map(str, error.args[1]))


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
