"""Find every sentence marked for translation, in the package and in the templates."""

import ast
from dataclasses import dataclass

from jinja2 import Environment, nodes

from hydrofreq.core.bundle import PACKAGE, bundled


@dataclass(frozen=True)
class Sentence:
    """`forms` is the singular, then any plural. A form that is not a literal is None."""

    forms: tuple[str | None, ...]
    place: str


def in_python(source, name):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("msg", "nmsg"):
            given = node.args[: 1 if node.func.id == "msg" else 2]
            forms = tuple(a.value if isinstance(a, ast.Constant) else None for a in given)
            yield Sentence(forms, f"{name}:{node.lineno}")


def in_template(source, name):
    for call in Environment().parse(source).find_all(nodes.Call):
        if getattr(call.node, "name", None) == "_":
            yield Sentence((getattr(call.args[0], "value", None),), f"{name}:{call.lineno}")


def every_sentence():
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        found += in_python(path.read_text(encoding="utf-8"), path.relative_to(PACKAGE).as_posix())
    for path in sorted([*bundled("templates").glob("*.html"), *PACKAGE.rglob("*.html")]):
        found += in_template(path.read_text(encoding="utf-8"), f"templates/{path.name}")
    return found
