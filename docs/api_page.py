"""The API page: each public name with its signature, and the prose and example of its docstring."""

import inspect
import re
from collections.abc import Callable
from operator import attrgetter

from api_groups import GROUPS

import chy_symbolic

# The other classes are results, and their constructors are not public.
_MADE_BY_USERS = ("Process", "Point", "Word", "WordSum")
_WIDEST_SIGNATURE = 76
# Code stays as it is. Outside it, Markdown would take these for emphasis, links, HTML or formulas.
_CODE_OR_MARKUP = re.compile(r"`[^`]+`|[\\*<$]|(?<![A-Za-z0-9])_|\](?=[(\[])")
_ENTITIES = {"<": "&lt;", "$": "&#36;"}

_INTRODUCTION = """# Python API

This page lists every public name by task, with the text and the example that `help` shows.
Most work starts from a [`Process`](#class-process), whose entry explains the common arguments.
A section or an appendix is one of [the paper](paper.md), and the symbols are those of the
[conventions](conventions.md). The examples run in a clone, after this import:

```pycon
>>> from chy_symbolic import *
```"""


def api_page() -> str:
    tasks = [f"- [{group.title}](#{_anchor(group.title)})" for group in GROUPS]
    parts = [_INTRODUCTION, "\n".join(tasks)]
    for group in GROUPS:
        parts += [f"## {group.title}", group.pages, *map(_entry, group.names.split())]
    return "\n\n".join(parts)


def member(name: str) -> object:
    """Return the class, function or property with a name such as Process.basis."""
    return attrgetter(name)(chy_symbolic)


def _entry(name: str) -> str:
    item = member(name)
    prose, prompt, example = inspect.getdoc(item).partition(">>>")
    if not prompt:
        raise ValueError(f"the docstring of {name} has no example")
    example = re.sub(r">>> from chy_symbolic import .*\n", "", prompt + example)
    parts = [f"### {_heading(name)}"]
    if not inspect.isclass(item) or name in _MADE_BY_USERS:
        parts.append(f"```python\n{_signature(name)}\n```")
    parts.append(_CODE_OR_MARKUP.sub(_as_markdown, prose.strip()))
    parents = [x.__name__ for x in getattr(item, "__mro__", ())[1:]]
    if public := [x for x in parents if x in chy_symbolic.__all__]:
        parts.append(f"It is a kind of {_link(public[0])}.")
    return "\n\n".join([*parts, f"```pycon\n{example}\n```"])


def _signature(name: str) -> str:
    item = member(name)
    if isinstance(item, property):
        return f"{name}: {_result_type(item.fget)}"
    parameters = [
        x.replace(annotation=x.empty)
        for x in inspect.signature(item).parameters.values()
        if x.name != "self"
    ]
    arguments = re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(parameters)))[1:-1]
    result = "" if inspect.isclass(item) else f" -> {_result_type(item)}"
    if len(line := f"{name}({arguments}){result}") <= _WIDEST_SIGNATURE:
        return line
    lines = "".join(f"    {x},\n" for x in arguments.split(", "))
    return f"{name}(\n{lines}){result}"


def _result_type(function: Callable[..., object]) -> str:
    annotation = function.__annotations__["return"]
    return annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)


def _as_markdown(found: re.Match[str]) -> str:
    text = found[0]
    if not text.startswith("`"):
        return _ENTITIES.get(text, f"\\{text}")
    name = text.strip("`")
    return _link(name) if any(name in group.names.split() for group in GROUPS) else text


def _heading(name: str) -> str:
    return f"class {name}" if inspect.isclass(member(name)) else name


def _link(name: str) -> str:
    return f"[`{name}`](#{_anchor(_heading(name))})"


def _anchor(heading: str) -> str:
    """Return the anchor that both GitHub and MkDocs give the heading."""
    return re.sub(r"[^\w ]", "", heading.lower()).replace(" ", "-")
