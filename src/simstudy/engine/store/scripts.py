"""Find the files that a rule or a script in another language reaches, by reading their text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

_SCRIPTS = {".r", ".rmd", ".py", ".sh", ".bash", ".awk", ".jl", ".m", ".pl", ".do", ".smk", ".js"}
_SCRIPTS |= {".stan", ".jags", ".bug", ".c", ".cc", ".cpp", ".h", ".hpp", ".f", ".f90", ".sas"}
_BINARIES = {".so", ".dll", ".dylib", ".jar"}

_COMMENT = re.compile(r"^\s*#.*$", re.M)
_QUOTED = re.compile(r""""([^"\n]+)"|'([^'\n]+)'""")
_WORD = re.compile(r"[\w./~+-]+")
# The parts of a path, as in file.path("lib", "util.R") or Path("lib") / "util.R".
_JOINT = re.compile(r"""["']\)?\s*[,/]\s*["']""")
# A rule may also write files, so one that is no script counts only where it is plainly read.
_READS = re.compile(r"\b(f?read|load|scan|open\()|< ", re.I)
_WRITES = re.compile(r"""write|save|dump|to_csv|[\s"']2?>>? ?[\w/]+\.|['"][wax]b?['"]""", re.I)
_SECTION = re.compile(r"^([ \t]+)(?:input|params|conda):.*(?:\n(?:\1[ \t].*|[ \t]*$))*", re.M)
_LOADS_FOLDER = re.compile(r"\b(list\.files|dir|Sys\.glob|sourceDir\w*|load_all|addpath)\(")
_SOURCES = re.compile(r"(?<![\w.])(?:(?:sys\.)?source|sourceCpp|include)\(.*")
_IMPORT = re.compile(r"^\s*(?:from\s+([\w.]+)\s+import\s+\(?([\w\s,]+?)\)?$|import\s+(.+))", re.M)
_PYTHON_FOLDER = re.compile(r"sys\.path|PYTHONPATH")
_R_PACKAGE = re.compile(r"""\b(?:library|require|loadNamespace)\(\s*["']?([\w.]+)|([\w.]+):::?\w""")
_R_ITSELF = {"base", "stats", "utils", "methods", "parallel", "splines", "tools", "graphics"}


@dataclass
class Reach:
    """The files found, in order, and words for each thing that could not be followed."""

    files: list[Path] = field(default_factory=list)
    untracked: list[str] = field(default_factory=list)


def is_script(name: str) -> bool:
    """Tell whether a file's name is that of code."""
    return len(name) < 250 and Path(name).suffix.lower() in _SCRIPTS | _BINARIES


def reached_from_rule(rule: str) -> Reach:
    """Return a rule file, the files beside it of the same stem, and all that those reach."""
    file = Path(rule)
    return reached_from(other for other in sorted(file.parent.iterdir()) if other.stem == file.stem)


def reached_from(scripts: Iterable[Path]) -> Reach:
    """Return some scripts with all the files that they name, and that those name in turn."""
    reach = Reach(list(dict.fromkeys(scripts)))
    folders = [Path.cwd()]
    for script in reach.files:  # the list grows meanwhile
        if not script.is_file() or script.suffix.lower() not in _SCRIPTS | {""}:
            continue
        text = _COMMENT.sub("", script.read_text(encoding="utf-8", errors="replace"))
        if "\0" in text:
            continue
        folders = list(dict.fromkeys([script.parent, *folders]))
        known = {file.resolve() for file in reach.files}
        for file in _files_in(text, script, folders):
            if file.resolve() not in known:
                known.add(file.resolve())
                reach.files.append(file)
        reach.untracked += _not_followed(text, script, folders)
    reach.untracked = list(dict.fromkeys(reach.untracked))
    return reach


def _files_in(text: str, script: Path, folders: list[Path]) -> Iterator[Path]:
    """Yield the files that a text names. Folders added to Python's path join `folders`."""
    declared = [m[0] for m in _SECTION.finditer(text)] if script.suffix == ".smk" else []
    for section in declared:
        yield from filter(Path.is_file, _paths_in(section, folders))
    for line in text.splitlines():
        is_read = _READS.search(line) and not _WRITES.search(line)
        for path in _paths_in(line, folders):
            if path.is_file():
                if is_script(path.name) or is_read or path.stat().st_mode & 0o100:
                    yield path
            elif _LOADS_FOLDER.search(line):
                yield from (f for f in sorted(path.rglob("*")) if is_script(f.name))
            elif _PYTHON_FOLDER.search(line):
                folders.append(path)
    if script.suffix in (".py", ".smk"):
        yield from _modules_in(text, folders)
    if script.suffix == ".smk":
        yield from _rule_files_used(text, script)


def _paths_in(text: str, folders: list[Path]) -> list[Path]:
    """Return what exists of the quoted texts and words, seen from each of the folders."""
    names = [a or b for each in (text, _JOINT.sub("/", text)) for a, b in _QUOTED.findall(each)]
    names += [word for word in _WORD.findall(text) if "." in word or "/" in word]
    names += [name.lstrip("/") for name in names]  # as in "{folder}/script.R"
    names += re.findall(r"PYTHONPATH=([\w./-]+)", text)
    usable = [name for name in dict.fromkeys(names) if name.strip("./~") and len(name) < 250]
    paths = [folder / name for name in usable for folder in folders]
    outputs = [Path.cwd() / name for name in ("results", "figures", "logs", "/dev", "/proc")]
    return [p for p in paths if p.exists() and not any(map(p.is_relative_to, outputs))]


def _modules_in(text: str, folders: list[Path]) -> Iterator[Path]:
    names = re.findall(r"(?:python3?|PYTHON\"?) +-m +([\w.]+)", text)
    names += re.findall(r"""import_module\(["']([\w.]+)""", text)
    for package, members, modules in _IMPORT.findall(text):
        names += [f"{package}.{member}" for member in re.findall(r"\w+", members)]
        names += re.findall(r"[\w.]+", modules)
    names += re.findall(r"^\s*from\s+([\w.]+)\s+import", text, re.M)
    for name in names:
        parts = name.strip(".").split(".")
        for folder in [*folders, *_editable_home(parts[0])]:
            for end in range(1, len(parts) + 1):
                stem = folder.joinpath(*parts[:end])
                files = (
                    stem.parent / f"{stem.name}.py",
                    stem / "__init__.py",
                    stem / "__main__.py",
                )
                yield from filter(Path.is_file, files)


def _editable_home(name: str) -> list[Path]:
    """Return the folder that holds a package which is installed from a checkout."""
    from importlib.util import find_spec

    from simstudy.engine.store.footprints import SETTLED_MODULES, is_package, node_of

    try:
        spec = find_spec(name) if name.isidentifier() and name not in SETTLED_MODULES else None
    except (ImportError, ValueError):
        return []
    node = node_of(spec.origin) if spec and spec.origin else None
    if not node or is_package(node):
        return []
    return [Path(node).parents[Path(node).stem == "__init__"]]


def _rule_files_used(text: str, script: Path) -> Iterator[Path]:
    """Rule files share their names, so one may use what another defines."""
    defines = re.compile(r"^(?:def +)?(\w+) *(?:\(.*:$|=)", re.M)
    borrowed = set(re.findall(r"\w+", text)) - set(defines.findall(text))
    for other in sorted(script.parent.glob("*.smk")):
        if borrowed & set(defines.findall(other.read_text(encoding="utf-8", errors="replace"))):
            yield other


def _not_followed(text: str, script: Path, folders: list[Path]) -> Iterator[str]:
    for call in _SOURCES.findall(text):
        if not any(map(Path.is_file, _paths_in(call, folders))) and not _LOADS_FOLDER.search(text):
            yield f"`{call.strip():.60}` in {script.name}"
    if script.suffix.lower() in (".r", ".smk"):
        packages = {a or b for a, b in _R_PACKAGE.findall(text)} - _R_ITSELF
        yield from (f"the R package {name}" for name in sorted(packages))
