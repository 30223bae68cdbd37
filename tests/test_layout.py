"""Imports run one way, and a view keeps to its folder."""

import ast
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter

import pytest

from benchmarks.harness import ROOT
from navsw.solvers import METHODS
from navsw.web.views import DASHBOARD

ORDER = [
    "web.server",
    "web.jobs",
    "web.extensions",
    "web.views",
    "web.page",
    "web.host",
    "plotting",
    "spatial",
    "studies",
    "solvers",
]
FOUNDATIONS = ["results", "numerals", "theory", "model", "notation", "language", "lru", "version"]
LIST_OF_EXTENSIONS = ("navsw.web.views.__init__", "navsw.web.extensions.classroom")
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in (ROOT / "navsw").rglob("*.py")
}
VIEW_FOLDERS = {view.folder.name for view in DASHBOARD.views.values()}


@cache
def syntax(module):
    return list(ast.walk(ast.parse(MODULES[module].read_text("utf-8"))))


def imports(module):
    for node in syntax(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def edges(importer, imported):
    """The imports between modules whose names begin with these patterns."""
    importers = [module for module in MODULES if re.match(importer, module)]
    assert importers
    return [(module, name) for module in importers for name in imports(module) if re.match(imported, name)]


@pytest.mark.parametrize("layer", [*ORDER[1:], *FOUNDATIONS])
def test_imports_run_down_the_list(layer):
    layers = ORDER + FOUNDATIONS
    upward = edges(rf"navsw\.{layer}\b", rf"navsw\.({'|'.join(layers[: layers.index(layer)])})\b")
    assert [edge for edge in upward if edge != LIST_OF_EXTENSIONS] == []


@pytest.mark.parametrize(
    ("importer", "imported"),
    [
        (r"navsw\.web\.(server|jobs|host)", r"navsw\.(spatial|studies|theory|solvers\.(?!work|table_cache))"),
        (r"navsw\.web\.(server|jobs)", r"navsw\.web\.(extensions|views\.(?!DASHBOARD))"),
        (r"navsw\.web\.jobs", r"navsw\.web\.views"),
        (r"navsw\.web\.(page|views|extensions)", r"flask|werkzeug"),
        (r"navsw\.(?!web)", r"dash|flask|navsw\.web"),
        (r"navsw\.(?!plotting\.notebook)", r"plotly"),
        (r"navsw\.(?!plotting\.matplotlib_)", r"matplotlib"),
        (r"navsw", r"dash\.(?!Dash|Input|Output|State|html|dcc|exceptions|no_update)"),
    ],
    ids=[
        "serving knows no physics",
        "nor a view",
        "jobs",
        "no HTTP",
        "the library",
        "only plot()",
        "only plot(ax=)",
        "Dash's public names",
    ],
)
def test_each_part_knows_only_its_own_business(importer, imported):
    assert edges(importer, imported) == []


@pytest.mark.parametrize("folder", sorted(VIEW_FOLDERS))
def test_a_view_imports_no_other(folder):
    assert edges(rf"navsw\.web\.views\.{folder}\b", rf"navsw\.web\.views\.(?!{folder}\b)") == []


@pytest.mark.parametrize(
    ("importer", "imported"),
    [
        ("formats", "meaning|steps|building|stages"),
        ("meaning", "formats|building|stages"),
        ("(building|plan|steps)", "formats|meaning|stages"),
    ],
)
def test_the_readers_stages_keep_apart(importer, imported):
    assert edges(rf"navsw\.spatial\.reading\.{importer}", rf"navsw\.spatial\.reading\.({imported})\b") == []


def test_the_spatial_modules_import_in_no_circle():
    names = {
        module.removesuffix(".__init__"): module for module in MODULES if module.startswith("navsw.spatial")
    }
    needs = {
        name: {used if used in names else used.rpartition(".")[0] for used in imports(module)} & names.keys()
        for name, module in names.items()
    }
    assert set(TopologicalSorter(needs).static_order()) == set(names)


def nodes(kind):
    return [(module, node) for module in MODULES for node in syntax(module) if isinstance(node, kind)]


def test_no_two_classes_share_a_name():
    counts = Counter(node.name for _, node in nodes(ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


def test_no_list_or_text_is_multiplied_by_a_condition():
    def is_sequence(node):
        return isinstance(node, ast.List | ast.Tuple | ast.JoinedStr) or isinstance(
            getattr(node, "value", 0), str
        )

    def is_condition(node):
        return isinstance(node, ast.Compare | ast.BoolOp) or ast.unparse(node).startswith(("bool(", "not "))

    products = [(module, node) for module, node in nodes(ast.BinOp) if isinstance(node.op, ast.Mult)]
    assert len(products) > 100
    assert [(m, n.lineno) for m, n in products if is_sequence(n.left) and is_condition(n.right)] == []


def test_no_module_reaches_another_by_its_name_in_a_string():
    """The tests above could not see such an import."""
    texts = [(module, node.value) for module, node in nodes(ast.Constant) if isinstance(node.value, str)]
    assert [
        (module, text) for module, text in texts if text in MODULES and not module.startswith("navsw.web")
    ] == []


def test_no_study_or_view_compares_a_methods_name_with_a_string():
    names = {*METHODS, "simulation"}
    compared = [
        (module, node.lineno)
        for module, node in nodes(ast.Compare)
        if any(isinstance(part, ast.Constant) and part.value in names for part in ast.walk(node))
    ]
    assert compared == []


def test_every_folder_of_views_is_a_view():
    assert {path.parent.name for path in (ROOT / "navsw/web/views").glob("*/__init__.py")} == VIEW_FOLDERS


def test_the_scripts_keep_off_dashs_private_routes_and_name_no_view():
    for address, path in DASHBOARD.static_files().items():
        text = path.read_text("utf-8")
        assert "_dash-" not in text, address
        if address.startswith("assets/"):
            assert not re.search(r"data-view=\"|views/", text), address


def test_the_library_loads_nothing_of_the_web_and_nothing_slow_before_it_is_needed():
    probe = "import sys, navsw; assert 'pandas' not in sys.modules; navsw.solve(navsw.Model()).plot(); "
    probe += "print([m for m in ('dash', 'flask', 'tqdm', 'scipy.optimize') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", probe], cwd=ROOT, text=True).strip() == "[]"
