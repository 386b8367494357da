"""What programs can see of neurochair, as a set of plain lines.

What each release added is kept beside this file. Later code may add lines, and never lose one.
"""

import argparse
import dataclasses
import enum
import importlib
import inspect
import json
from pathlib import Path

RELEASED = frozenset(
    line for path in Path(__file__).parent.glob("*.txt") for line in path.read_text().splitlines()
)
_DEEPEST_KEYS = 2


def released(kind):
    return {line for line in RELEASED if line.startswith(f"{kind} ")}


def flags(words, parser):
    """Each flag, argument and choice of a command, and whether it may be left out."""
    yield f"flag {words}"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                yield from flags(f"{words} {name}", child)
            continue
        for name in action.option_strings or [f"<{action.dest}>"]:
            yield f"flag {words} {name}"
            yield from (f"flag {words} {name} = {choice}" for choice in action.choices or ())
            if not action.required:
                yield f"flag {words} {name} is optional"


def command_flags():
    cli = importlib.import_module("neurochair.cli")
    for command in cli.COMMANDS:
        parser = argparse.ArgumentParser()
        module = importlib.import_module(f"neurochair.cli.{command.replace(' ', '_')}")
        module.add_arguments(parser)
        yield from flags(command, parser)


def names(path):
    """A name, with its arguments in order, and its public members. Nothing if it has gone."""
    module, _, name = path.rpartition(".")
    try:
        value = getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError):
        return
    yield f"name {path}"
    if inspect.isclass(value) and issubclass(value, enum.Enum):
        yield from (f"name {path} .{each.name} = {each.value}" for each in value)
    elif inspect.isclass(value) and issubclass(value, Exception):
        return
    elif callable(value):
        yield from _arguments(f"name {path}", value)
    if inspect.isclass(value):
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        yield from (f"name {path} .{field.name}" for field in fields)
        for member, part in vars(value).items():
            if not member.startswith("_") and not isinstance(part, enum.Enum):
                yield f"name {path} .{member}"
                if inspect.isfunction(part) or isinstance(part, classmethod):
                    yield from _arguments(f"name {path} .{member}", getattr(value, member))


def _arguments(prefix, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"{prefix} ({each.name})"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{prefix} ({each.name}) is argument {place}"
        if each.default is not each.empty:
            yield f"{prefix} ({each.name}) is optional"


def keys(prefix, value, depth=_DEEPEST_KEYS):
    """The keys of a JSON object, and of the objects in it."""
    if isinstance(value, list):
        for item in value:
            yield from keys(prefix, item, depth)
    elif isinstance(value, dict) and depth:
        for key, item in value.items():
            yield f"{prefix} .{key}"
            yield from keys(f"{prefix} .{key}", item, depth - 1)


def lost_keys(words, printed):
    """The released keys that a command's `--json` output lacks.

    What is null or empty this time, such as a silent controller's report, cannot be judged.
    """
    words = [str(word) for word in words]
    pinned = [line.split(" .") for line in released("json")]
    result, lost = json.loads(printed), set()
    for prefix, *path in pinned:
        command = prefix.split()[1:]
        if words[: len(command)] == command and _lacks(result, path):
            lost.add(" .".join([prefix, *path]))
    return lost


def _lacks(value, path):
    if isinstance(value, list):
        return any(_lacks(item, path) for item in value)
    if not (path and isinstance(value, dict) and value):
        return False
    return path[0] not in value or _lacks(value[path[0]], path[1:])


def routes():
    from neurochair.console.server import make_app

    # The routes are laid out before any of the arguments is used.
    needed = [p for p in inspect.signature(make_app).parameters.values() if p.default is p.empty]
    for route in make_app(*[None] * len(needed)).router.routes():
        yield f"route {route.method} {route.resource.canonical}"


def page_actions(settings):
    from neurochair.console.station import Station

    return {f"action {name}" for name in Station(settings).actions}
