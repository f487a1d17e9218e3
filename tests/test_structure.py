"""Rules about the source that neither ruff nor import-linter can state."""

import ast
import gc
import re
from collections import Counter, defaultdict
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).resolve().parents[1]
MOST_FILES = 22
OPENS_A_WRITE = {"writing", "writing_account", "rehearsing"}
NOT_COMMANDS = {
    "session.writing",  # These two open the write for the others.
    "loader.writing_account",
    "confirmation.preview",  # It is taken back.
    "backup_age.note_backup",  # It is the last step of a backup.
    "credentials.check",  # It counts failed sign-ins.
    "mappings.remember",  # It is the last step of an import.
    "restore.move",  # It copies the whole database.
}
ALIASES = {("numpy", "np"), ("sqlalchemy", "sa"), ("tables", "t"), ("destinations", "to")}


@cache
def modules():
    paths = sorted((ROOT / "edmond_desk").rglob("*.py"))
    return {str(path.relative_to(ROOT)): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


@cache
def _by_kind():
    found = defaultdict(list)
    for path, tree in modules().items():
        for node in ast.walk(tree):
            found[type(node)].append((path, node))
    gc.freeze()  # These stay, and every later collection would look through them.
    return found


def nodes(kind):
    return _by_kind()[kind]


def name_called(call):
    return getattr(call.func, "attr", None) or getattr(call.func, "id", None)


def calls_of(function):
    return {name_called(node) for node in ast.walk(function) if isinstance(node, ast.Call)}


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("edmond_desk", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(modules())


@cache
def writes():
    opening = {path for path, call in nodes(ast.Call) if name_called(call) in OPENS_A_WRITE}
    return [(path, node) for path, node in nodes(ast.FunctionDef) if path in opening and calls_of(node) & OPENS_A_WRITE]


def test_no_write_takes_or_parses_typed_text():
    assert len(writes()) > 40
    text = re.compile(r"\b(Form|Reader|(dict|Mapping)\[str, str\])")
    raw = [
        (path, node.name)
        for path, node in writes()
        if text.search(ast.unparse(node.args)) or "Reader" in calls_of(node)
    ]
    assert raw == []


def test_a_write_takes_a_command_and_returns_a_result():
    public = [(path, node) for path, node in writes() if "/desk/" in Path(path).as_posix() and node.name[0] != "_"]
    untyped = {
        f"{Path(path).stem}.{node.name}"
        for path, node in public
        if "command" not in (argument.arg for argument in node.args.args) or ast.unparse(node.returns) == "None"
    }
    assert untyped == NOT_COMMANDS


def test_no_import_hides_a_name():
    assert {(node.name, node.asname) for _, node in nodes(ast.alias) if node.asname} == ALIASES


def test_a_name_is_one_class():
    places = defaultdict(list)
    for path, tree in modules().items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                places[node.name].append(path)
    assert {name: paths for name, paths in places.items() if paths[1:]} == {}


def test_there_is_one_kind_of_record():
    imported = [(path, alias.name) for path, node in nodes(ast.ImportFrom) for alias in node.names]
    assert [found for found in imported if found[1] in ("dataclass", "NamedTuple", "namedtuple", "TypedDict")] == []


def test_no_folder_of_code_is_crowded():
    code = (path for top in ("edmond_desk", "tests") for path in (ROOT / top).rglob("*.py"))
    sizes = Counter(str(path.parent.relative_to(ROOT)) for path in code if path.name != "__init__.py")
    assert {folder: size for folder, size in sizes.items() if size > MOST_FILES} == {}


def test_no_message_names_a_key():
    texts = [(path, node.value) for path, node in nodes(ast.Constant) if isinstance(node.value, str)]
    outside = [(path, text) for path, text in texts if not path.endswith(("base/actions.py", "widgets/pickers.py"))]
    assert [found for found in outside if re.search(r"Ctrl\+|\bF\d\d?\b|\bEsc\b", found[1])] == []
