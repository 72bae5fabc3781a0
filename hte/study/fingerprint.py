"""A digest of the code behind a measurement, so that an edit invalidates its cached results."""

import ast
import functools
import hashlib
import importlib.util
import platform
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

DISTRIBUTION = "histogram-transform-ensembles"
_PACKAGES = ("hte", "theory_checks", "experiments", "figures")
_LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "pandas", "statsmodels")


@functools.cache
def versions() -> dict[str, str]:
    """Versions of Python, this project and the libraries that its numbers depend on."""
    found = {"python": platform.python_version()}
    for name in (DISTRIBUTION, *_LIBRARIES):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not installed"
    return found


@functools.cache
def source_digest(module: str) -> str:
    """Digest of a module's source and of every project module that it imports, recursively."""
    packages = {*_PACKAGES, module.partition(".")[0]}
    sources: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name in sources or name.partition(".")[0] not in packages:
            continue
        if path := _source_file(name):
            sources[name] = path.read_text(encoding="utf-8")
            package = name if path.name == "__init__.py" else name.rpartition(".")[0]
            pending.extend(_imports(sources[name], package))
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()


def _source_file(module: str) -> Path | None:
    """Where a module lives, without importing it; None for a name that is no module."""
    if file := getattr(sys.modules.get(module), "__file__", None):
        return Path(file)
    top, *parts = module.split(".")
    spec = None if top == "__main__" else importlib.util.find_spec(top)
    if spec is None or spec.origin is None:
        return None
    if not spec.submodule_search_locations:
        return None if parts else Path(spec.origin)
    stem = Path(spec.origin).parent.joinpath(*parts)
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


def _imports(source: str, package: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield base
            yield from (f"{base}.{alias.name}" for alias in node.names)
