"""Find every warning code that the source can give, with its severities."""

import ast
from dataclasses import dataclass
from importlib import import_module
from operator import attrgetter

from hydrofreq.core.bundle import PACKAGE
from hydrofreq.series.notices import _KINDS

# What makes a warning, with the names of its first arguments. `with_notice` gives only cautions.
MAKERS = {
    "Notice": ("code", "severity"),
    "warn": ("code", "severity"),
    "with_notice": ("record", "code"),
}
# The codes that are computed, by the module and the expression that computes them.
COMPUTED = {
    ("hydrofreq.series.notices", "role.replace('_', '-')"): {
        role.replace("_", "-") for role in _KINDS
    },
}


@dataclass(frozen=True)
class Emission:
    """One call that makes a warning. None stands for values that the source does not show."""

    codes: set[str] | None
    severities: set[str] | None
    place: str


def in_package():
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        module = ".".join(parts).removesuffix(".__init__")
        found += in_source(path.read_text("utf-8"), module)
    return found


def in_source(source, module):
    for call, function in calls(ast.parse(source)):
        called = ast.unparse(call.func)
        maker = called.rpartition(".")[2]
        is_other_warn = called in ("warn", "warnings.warn")
        only_passes_on = function is not None and function.name in MAKERS
        if maker not in MAKERS or is_other_warn or only_passes_on:
            continue
        arguments = dict(zip(MAKERS[maker], call.args, strict=False))
        arguments |= {keyword.arg: keyword.value for keyword in call.keywords}
        if maker == "with_notice":
            arguments["severity"] = ast.Constant("caution")
        code = arguments.get("code")
        place = f"{module}:{call.lineno}"
        if code and (module, ast.unparse(code)) in COMPUTED:
            # Which of its severities goes with which code is computed too.
            yield Emission(COMPUTED[module, ast.unparse(code)], None, place)
        else:
            severities = values(arguments.get("severity"), function, module)
            yield Emission(values(code, function, module), severities, place)


def calls(node, function=None):
    """Every call under a node, with the function that holds it."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Call):
            yield child, function
        yield from calls(child, child if isinstance(child, ast.FunctionDef) else function)


def values(node, function, module):
    """The texts that an expression can have, or None if that takes running it.

    It follows literals, conditional expressions, local variables and the module's constants.
    """
    if isinstance(node, ast.Constant):
        return {node.value}
    if isinstance(node, ast.IfExp):
        choices = [node.body, node.orelse]
    elif isinstance(node, ast.Name | ast.Attribute):
        choices = list(assigned_to(ast.unparse(node), function))
    else:
        return None
    if not choices:
        try:
            return {attrgetter(ast.unparse(node))(import_module(module))}
        except AttributeError:
            return None
    found = [values(choice, function, module) for choice in choices]
    return None if None in found else set().union(*found)


def assigned_to(name, function):
    """The expressions that a function assigns to a name."""
    for node in ast.walk(function) if function else ():
        if isinstance(node, ast.Assign) and name in map(ast.unparse, node.targets):
            yield node.value
        if isinstance(node, ast.AnnAssign) and node.value and name == ast.unparse(node.target):
            yield node.value
