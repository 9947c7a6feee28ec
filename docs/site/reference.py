"""Fills in the reference pages from the source. A page asks for a part by `<!-- made: PART -->`.

Whatever has no description in the source is a warning, which fails the build.
"""

import inspect
import re
from argparse import SUPPRESS, _SubParsersAction
from importlib import import_module

from sphinx.util.logging import getLogger

from mindist_bench.bench.results.rows import DERIVED_COLUMNS, DESCRIBED_COLUMNS, with_plain_names
from mindist_bench.cli.configuration import CONF, describe_experiments
from mindist_bench.cli.main import COMMANDS, make_parser
from mindist_bench.families.reductions import Reduction
from mindist_bench.families.registry import FAMILIES
from mindist_bench.methods.registry import class_of
from mindist_bench.problem.result import Status

_KEY = re.compile(r"(?m)((?:^ *# (?!@).*\n)*)^( *)(?:- |#)?([\w.]+):[ ]?(.*)$")
"""A key of a YAML file, with the comment above it. A key that is commented out counts too."""
_log = getLogger(__name__)


def _table(header, rows):
    lines = [header, ["---"] * len(header)]
    for name, *others in rows:
        if not others[-1]:
            _log.warning("%s has no description in the source", name)
        text = _sentence(others[-1] or "")
        lines.append([f"`{name}`", *(f"`{cell}`" if cell else "" for cell in others[:-1]), text])
    escaped = ([cell.replace("|", r"\|") for cell in row] for row in lines)
    return "".join(f"| {' | '.join(row)} |\n" for row in escaped)


def _sentence(text):
    """Make a sentence of a phrase from the source, with any flag or setting in it set as code."""
    text = re.sub(
        r"(?<![^\s(])(--[\w-]+|\+?[\w.]+=\S*[^\s.,;]|''|\$\{\S+\}|\*)",
        r"`\1`",
        " ".join(text.split()),
    )
    is_word = re.match(r"(?!true|false|null|module)[a-z]+[ ,]", text)
    return (text[0].upper() + text[1:] if is_word else text).removesuffix(".") + "."


def _section(thing, title):
    """Read a section of a docstring in Google's style, such as its arguments, by name."""
    body = re.search(rf"(?m)^{title}:\n((?: .*\n?)+)", inspect.cleandoc(thing.__doc__ or ""))
    return dict(re.findall(r"(?m)^    \*?(\w+): (.*(?:\n {8}.*)*)", body[1])) if body else {}


def _introduction(kind):
    return inspect.getdoc(kind).partition("\nAttributes:")[0]


def _names(module):
    """Ask autodoc for every public name of a module, the functions first."""
    things = {name: getattr(import_module(module), name) for name in import_module(module).__all__}
    blocks = [f".. autofunction:: {module}.{n}\n" for n in things if inspect.isfunction(things[n])]
    for name, thing in things.items():
        if inspect.isclass(thing):
            fields = ", ".join(getattr(thing, "__dataclass_fields__", ()))
            blocks.append(f".. autoclass:: {module}.{name}\n   :members:")
            blocks += [f"   :exclude-members: {fields}"] * bool(fields)
            # The base class of the reductions is not public, so each shows what it inherits.
            blocks += ["   :inherited-members:"] * issubclass(thing, Reduction) + [""]
    return "```{eval-rst}\n" + "\n".join(blocks) + "\n```\n"


def _review_docstring(app, kind, name, thing, options, lines):
    """Shorten the names of types, and warn of an argument that is not explained."""
    lines[:] = [re.sub(r"(\w+\.)+(?=\w)", "", s) if s.startswith(":vartype") else s for s in lines]
    is_builtin = inspect.isclass(thing) and issubclass(thing, (Exception, Status))
    if lines and kind in ("function", "method", "class") and not is_builtin:
        known = {"self", "args", "kwargs", *_section(thing, "Args"), *_section(thing, "Attributes")}
        for argument in inspect.signature(thing).parameters:
            if argument not in known and not argument.startswith("_"):
                _log.warning("the docstring of %s does not explain %s", name, argument)


def _hide_private_constructors(app, kind, name, thing, options, signature, result):
    """Show no arguments for a class that users are given, and never make."""
    is_given = kind == "class" and re.search(r", _\w|\*(args|values)", signature or "")
    return ("", None) if is_given else None


def _commands():
    commands, shown = make_parser(COMMANDS)._actions[-1].choices, {}
    return "\n".join(line for parser in commands.values() for line in _command(parser, shown))


def _command(parser, shown):
    """Describe a command. A group of flags that an earlier command has is only referred to."""
    positional = [_spelling(action) for action in parser._actions if not action.option_strings]
    required = [_spelling(one) for one in parser._actions if one.option_strings and one.required]
    yield f"## `{parser.prog}`\n\n{_sentence(parser.description)}\n"
    yield f"{_sentence(parser.epilog)}\n" if parser.epilog else ""
    yield f"```text\n{' '.join([parser.prog, *positional, *required])}\n```\n"
    groups, actions = {}, {}
    for at, group in enumerate(parser._action_groups):
        for action in group._group_actions:
            if isinstance(action, _SubParsersAction):
                actions = action.choices
            elif action.help != SUPPRESS and action.dest != "help":
                row = _spelling(action), _meaning(action)
                groups.setdefault(group.title if at > 1 else "", []).append(row)
    same = {title: shown[key] for title, rows in groups.items() if (key := (title, *rows)) in shown}
    for title, rows in groups.items():
        if not title or title not in same:
            shown[title, *rows] = parser.prog
            yield f"**{title.capitalize()}**\n" if title else ""
            yield _table(["argument", "meaning"], rows)
    for command in dict.fromkeys(same[title] for title in same if title):
        titles = "; ".join(f"*{title}*" for title in same if title and same[title] == command)
        link = f"[`{command}`](#{command.replace(' ', '-')})"
        yield f"It also takes these groups of flags of {link}: {titles}.\n"
    for action in actions.values():
        yield from _command(action, shown)


def _spelling(action):
    value = "" if action.nargs == 0 else action.metavar or action.dest.upper()
    value = "|".join(action.choices) if _has_few_choices(action) else value
    return " ".join([*action.option_strings, value, "..." * (action.nargs in ("*", "+"))]).strip()


def _meaning(action):
    if not action.choices or _has_few_choices(action):
        return action.help
    return action.help and f"{action.help}: {', '.join(f'`{one}`' for one in action.choices)}"


def _has_few_choices(action):
    return bool(action.choices) and len(action.choices) <= 2


def _keys(path):
    """Yield each key of a YAML file that has a value, with that value and its comment."""
    parents = []
    for comment, indent, key, value in _KEY.findall(path.read_text().partition("\nhydra:")[0]):
        parents[len(indent) // 2 :] = [key]
        if value:
            name = ".".join(parents).removeprefix("defaults.")
            yield name, value, re.sub(r"(?m)^ *# ", "", comment)


def _settings():
    return _table(["key", "default", "meaning"], _keys(CONF / "config.yaml"))


def _blocks(group, first_key, kinds):
    """Describe each file of a group. A key without a comment is explained by the class."""
    for path in sorted(CONF.glob(f"{group}/*.yaml")):
        (key, name, comment), *keys = _keys(path)
        assert key == first_key, path
        kind, attributes = kinds(name), {}
        for base in reversed(kind.__mro__) if kind else ():
            attributes |= _section(base, "Attributes")
        yield f"### `{group}={path.stem}`\n"
        yield f"{_sentence(comment) if comment else _introduction(kind)}\n"
        rows = [(key, value, comment or attributes.get(key)) for key, value, comment in keys]
        yield _table(["key", "default", "meaning"], rows) if rows else ""


def _columns():
    names = with_plain_names(list(DESCRIBED_COLUMNS))
    rows = zip(names, DESCRIBED_COLUMNS.values(), strict=True)
    return _table(["column", "type", "meaning"], [(n, k.__name__, text) for n, (k, text) in rows])


def _statuses():
    meanings = _section(Status, "Attributes")
    return _table(["status", "meaning"], [(one.value, meanings.get(one.name)) for one in Status])


PARTS = {
    "solving": lambda: _names("mindist_bench"),
    "analysis": lambda: _names("mindist_bench.analysis"),
    "commands": _commands,
    "settings": _settings,
    "experiments": lambda: _table(
        ["`+experiment=`", "what it runs"], describe_experiments().items()
    ),
    "families": lambda: "\n".join(_blocks("family", "name", FAMILIES.get)),
    "solvers": lambda: "\n".join(_blocks("solver", "method", class_of)),
    "executors": lambda: "\n".join(_blocks("executor", "name", lambda name: None)),
    "columns": _columns,
    "further columns": lambda: _table(["column", "meaning"], DERIVED_COLUMNS.items()),
    "statuses": _statuses,
}


def _fill(app, page, source):
    source[0] = re.sub(r"<!-- made: (.+) -->", lambda match: PARTS[match[1]](), source[0])
    source[0] = re.sub(r"(?m)^\*`make docs` fills in.*\n", "", source[0])


def setup(app):
    app.connect("source-read", _fill)
    app.connect("autodoc-process-docstring", _review_docstring, priority=600)
    app.connect("autodoc-process-signature", _hide_private_constructors)
