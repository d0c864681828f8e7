import ast

from refpoints.pipeline.layout import PACKAGE

FLOORS = [
    ["registry"],
    ["kernel"],
    ["config"],
    ["stock", "tables"],
    ["ingest", "recruitment"],
    ["population"],
    ["limits", "methods"],
    ["advice"],
    ["stages"],
    ["report"],
    ["archive"],
    ["cluster"],
    ["pipeline"],
    ["api"],
    ["cli", "__init__"],
    ["__main__"],
]
FLOOR = {name: floor for floor, names in enumerate(FLOORS) for name in names}
# The other modules at the top of the package, such as `errors`, lie under every floor.
BASICS = {path.stem for path in PACKAGE.glob("*.py")} - FLOOR.keys()


def imported(node):
    """The parts of refpoints that are imported when the code runs."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import | ast.ImportFrom):
        prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        names = (f"{prefix}{alias.name}".split(".") for alias in node.names)
        yield from (parts[1] for parts in names if parts[0] == "refpoints" and parts[1:])
    for child in ast.iter_child_nodes(node):
        yield from imported(child)


def test_a_package_imports_only_from_lower_floors():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        upward += [
            f"{path.relative_to(PACKAGE)} imports {used}"
            for used in set(imported(ast.parse(path.read_bytes()))) - BASICS - {own}
            if FLOOR[used] >= FLOOR.get(own, -1)
        ]
    assert not upward
