"""Find the texts of the messages in the source, by its syntax tree.

A text is a message if it is written in a function that is named for warnings or returns a list of sentences, is handed
to something that is named for warnings, or to an `InfeasibleError`. So is what these take from other names of their
module. What is only raised, or only said in the terminal, is none.
"""

import ast
import re
from functools import cache
from typing import NamedTuple

from tests.paths import ROOT

_PACKAGES = ("gisdata", "pipeline", "model", "workflows")
# The report shows no warning of a solve, a batch or a command.
_NOT_IN_A_REPORT = re.compile(
    r"workflows/(solve|batch|examples|running/(?!jobs)|\w+\.py)|gisdata/(models|formats/price_tables|figures|styles)|model/loop"
    r"|model/dispatch/periods|workflows/(config/(?!left_out)|scenarios)"
)
_NAMED_FOR_IT = re.compile("warn|finding|size_basis")
_TAKES_A_MESSAGE = re.compile(r"^(?!warnings\.(catch|filter)).*warn|^(InfeasibleError|_UnusableError|Outcome)$")
_PASSES_TEXT_ON = re.compile(r"(listed|join|items|format|map|mask|fillna|Error|set_aside)$")
_MAY_HAVE_MESSAGES = re.compile(r"warn|finding|size_basis|Infeasible|(list|Iterator)\[str\]:")
# These stand beside messages, and only name them.
_KEYS = ("id alone",)
_WORDS = re.compile(r"[a-zA-Z]{2,} | [a-zA-Z]{2,}")


class Texts(NamedTuple):
    every: set[str]
    of_messages: list[tuple[str, str]]
    """Each with its file and line."""


@cache
def texts():
    """Return the runs of fixed words in the source."""
    found = Texts(set(), [])
    for path in (path for package in _PACKAGES for path in sorted((ROOT / package).rglob("*.py"))):
        name = path.relative_to(ROOT).as_posix()
        source = path.read_text(encoding="utf-8")
        if _NOT_IN_A_REPORT.match(name):
            continue
        tree = ast.parse(source)
        found.every.update(str(node.value) for node in ast.walk(tree) if isinstance(node, ast.Constant))
        nodes = _Messages(tree).texts if _MAY_HAVE_MESSAGES.search(source) else []
        found.of_messages.extend((f"{name}:{node.lineno}", node.value) for node in nodes if node.value not in _KEYS)
        _nodes.cache_clear()
        _bindings.cache_clear()
    return found


class _Messages:
    def __init__(self, tree):
        self.texts = []
        self._seen = set()
        self._functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
        self._constants = [pair for node in tree.body if isinstance(node, ast.Assign) for pair in _bindings(node)]
        methods = [each for node in tree.body if isinstance(node, ast.ClassDef) for each in node.body]
        for function in tree.body + methods:
            if isinstance(function, ast.FunctionDef):
                for node in _starts(function):
                    self._follow(node, function)

    def _follow(self, node, function):
        if node in self._seen or isinstance(node, ast.Compare | ast.Subscript | ast.Lambda):
            return
        self._seen.add(node)
        children = ast.iter_child_nodes(node)
        if isinstance(node, ast.Constant) and _WORDS.search(str(node.value)):
            self.texts.append(node)
        elif isinstance(node, ast.Name):
            children = [value for value, names in _bindings(function) + self._constants if node.id in names]
        elif isinstance(node, ast.Call) and (called := self._functions.get(_name(node.func))):
            children = node.args if _gives_text(called) else []
            for result in _results(called) if _gives_text(called) else ():
                self._follow(result, called)
        elif isinstance(node, ast.Call) and not _PASSES_TEXT_ON.search(_name(node.func)):
            children = []
        for child in children:
            self._follow(child, function)


def _starts(function):
    """Yield the expressions that are messages by the names around them."""
    if _gives_text(function) and not function.name.startswith("describe"):
        parts = (each for result in _results(function) for each in ast.walk(result))
        has_sentences = any(isinstance(each, ast.Constant) and str(each.value).endswith(".") for each in parts)
        if _NAMED_FOR_IT.search(function.name) or (has_sentences and "[str]" in ast.unparse(function.returns)):
            yield from _results(function)
    for node in _nodes(function):
        if isinstance(node, ast.Call) and _TAKES_A_MESSAGE.search(_name(node.func)):
            yield from node.args
        elif isinstance(node, ast.Call) and _name(node.func) == "Done":
            yield from node.args[1:]
        elif isinstance(node, ast.keyword) and _NAMED_FOR_IT.search(node.arg or ""):
            yield node.value
    yield from (value for value, names in _bindings(function) if any("warn" in name for name in names))


@cache
def _nodes(scope):
    return list(ast.walk(scope))


@cache
def _bindings(scope):
    """Return each expression that is assigned, added or looped over, with the names that get it."""
    pairs = []
    for node in _nodes(scope):
        if isinstance(node, ast.Assign):
            pairs += [(node.value, target) for target in node.targets]
        elif isinstance(node, ast.AugAssign | ast.NamedExpr | ast.AnnAssign) and node.value:
            pairs.append((node.value, node.target))
        elif isinstance(node, ast.For | ast.comprehension):
            pairs.append((node.iter, node.target))
        elif isinstance(node, ast.Call) and _name(node.func).endswith((".append", ".extend")):
            pairs.append((node.args[0], node.func.value))
    return [(value, {_name(each) for each in getattr(target, "elts", [target])}) for value, target in pairs]


def _results(function):
    """Return what a function gives. Of a tuple that is the last part, where the warnings stand."""
    results = [node.value for node in _nodes(function) if isinstance(node, ast.Return | ast.Yield | ast.YieldFrom)]
    return [result.elts[-1] if isinstance(result, ast.Tuple) else result for result in results if result]


def _gives_text(function):
    return bool(function.returns and re.search(r"\bstr\b", ast.unparse(function.returns)))


def _name(node):
    if isinstance(node, ast.Attribute):
        return f"{_name(node.value)}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else ""
