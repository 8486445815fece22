"""The build backend (PEP 517): it runs configure and make, and packs what they have made.

It needs nothing but Python, so that pip works in a fresh environment without a package index. Its
functions are called at the top of the tree, and write nothing there.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shutil
import stat
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

PACKAGE = Path("bindings/python/sensorhal")
LIBRARY = "libsensorhal.so.0"
ENTRY_POINTS = "[console_scripts]\nsensorhal = sensorhal._command:main\n"


def look_up(path: str, pattern: str) -> str:
    return str(re.findall(pattern, Path(path).read_text(encoding="utf-8"))[0])


def release() -> str:
    return "sensorhal-" + look_up("configure.ac", r"AC_INIT\(\[sensorhal\], \[(.+?)\]")


def metadata() -> str:
    return f"""\
Metadata-Version: 2.2
Name: sensorhal
Version: {release().partition("-")[2]}
Summary: Meerstetter TEC controllers and laser drivers, and Meriam pressure instruments
License: MIT
Requires-Python: >=3.9
Classifier: Operating System :: POSIX :: Linux
Classifier: Typing :: Typed
Description-Content-Type: text/markdown

{Path("docs/python.md").read_text(encoding="utf-8")}"""


def run(folder: Path, *command: str) -> None:
    """The command's own output names what it lacks."""
    try:
        subprocess.run(command, cwd=folder, check=True)
    except (OSError, subprocess.CalledProcessError) as failure:
        packages = " ".join(look_up("quickstart", r"build_packages='([^']+)'").split())
        raise SystemExit(f"sensorhal cannot be built: {failure}\nIf a tool or a library is "
                         f"missing, on Debian and Ubuntu run:\n  apt-get install {packages}")


def not_source(folder: str, names: list[str]) -> list[str]:
    """Earlier builds and virtual environments may lie in the tree."""
    return [name for name in names
            if re.fullmatch(r"\..*|.*\.(o|lo|a|la)|config\.status", name)
            or any(Path(folder, name, sign).exists() for sign in ("config.log", "pyvenv.cfg"))]


def configure(work: str) -> Path:
    """Returns a configured copy of the tree."""
    tree = Path(work, "tree")
    shutil.copytree(".", tree, symlinks=True, ignore=not_source)
    if not (tree / "configure").exists():
        run(tree, "autoreconf", "--install")
    run(tree, "./configure", "--quiet", "--disable-static", "--disable-dependency-tracking",
        "CFLAGS=" + os.environ.get("CFLAGS", "-O2"))
    return tree


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    """The wheel suits any Python 3, since the package reaches the library through ctypes."""
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"{release()}.dist-info"
    files = {f"sensorhal/{path.name}": path.read_bytes()
             for path in sorted([*PACKAGE.glob("*.py"), PACKAGE / "py.typed"])}
    with tempfile.TemporaryDirectory() as work:
        tree = configure(work)
        run(tree, "make", "--silent", f"--jobs={len(os.sched_getaffinity(0))}")
        files[f"sensorhal/{LIBRARY}"] = (tree / ".libs" / LIBRARY).read_bytes()
        files["sensorhal/bin/sensorhal"] = (tree / "sensorhal").read_bytes()
    files[f"{info}/LICENSE"] = Path("LICENSE").read_bytes()
    files[f"{info}/METADATA"] = metadata().encode()
    files[f"{info}/WHEEL"] = (f"Wheel-Version: 1.0\nGenerator: {release()}\n"
                              f"Root-Is-Purelib: false\nTag: {tag}\n").encode()
    files[f"{info}/entry_points.txt"] = ENTRY_POINTS.encode()
    files[f"{info}/RECORD"] = ("".join(record(*file) for file in files.items())
                               + f"{info}/RECORD,,\n").encode()

    wheel = f"{release()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if "/bin/" in name else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """It is the release's tarball, with the metadata added."""
    sdist = f"{release()}.tar.gz"
    with tempfile.TemporaryDirectory() as work:
        tree = configure(work)
        run(tree, "make", "--silent", "distdir")
        (tree / release() / "PKG-INFO").write_text(metadata(), encoding="utf-8")
        with tarfile.open(Path(sdist_directory, sdist), "w:gz") as archive:
            archive.add(tree / release(), release())
    return sdist
