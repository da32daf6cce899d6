"""A fingerprint of the source code on which a module of this package depends."""

import hashlib
import re
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# This matches `import names` and `from origin import names`. Names in brackets may span lines.
IMPORT = re.compile(rb"^ *(?:from +(\S+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)


def _module_name(path: Path) -> str:
    """Such as "hawkeslab.model.timeline"."""
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


_FILES = {_module_name(path): path for path in PACKAGE.rglob("*.py") if path.is_file()}
# A notebook may outlive an update of the package. It then runs a mixture of old and new modules,
# which must not share a fingerprint with either version.
_AT_START = {module: path.read_bytes() for module, path in _FILES.items()}


@cache
def _imports(path: Path, source: bytes) -> set[str]:
    """The modules of this package that a file imports."""
    package = _module_name(path.with_name("__init__.py"))
    found = set()
    for origin, names in IMPORT.findall(source):
        parent = resolve_name(origin.decode(), package) if origin else ""
        found.add(parent)
        # An imported name may be a module too. The last line keeps only those that are.
        for name in re.findall(rb"[\w.]+", names):
            found.add(f"{parent}.{name.decode()}".lstrip("."))
    return found & _FILES.keys()


def fingerprint(module: str) -> str:
    """A hash of this module, and of all that it imports from the package, directly or not."""
    sources: dict[str, bytes] = {}
    waiting = {module} & _FILES.keys()
    while waiting:
        name = waiting.pop()
        path = _FILES[name]
        sources[name] = path.read_bytes() if path.exists() else b""
        waiting |= _imports(path, sources[name]) - sources.keys()

    digest = hashlib.sha256()
    for name in sorted(sources):
        digest.update(_AT_START[name] + sources[name])
    return digest.hexdigest()[:16]
