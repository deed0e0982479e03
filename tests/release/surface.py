"""Describe the public surface of the simstudy that Python finds, as JSON."""

import dataclasses
import importlib
import inspect
import json

import typer

MODULES = ("", ".methods", ".statistics", ".generators", ".analysis", ".testing")


def signature(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def library():
    found = {}
    for module in (importlib.import_module(f"simstudy{name}") for name in MODULES):
        for name in module.__all__:
            value, key = getattr(module, name), f"{module.__name__}.{name}"
            found[key] = signature(value) if callable(value) else []
            if inspect.isclass(value):
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
                members = {*vars(value), *(field.name for field in fields)}
                for member in sorted(m for m in members if not m.startswith("_")):
                    inner = getattr(value, member, None)
                    found[f"{key}.{member}"] = signature(inner) if inspect.isfunction(inner) else []
    return found


def commands(command=None, path="simstudy"):
    command = command or typer.main.get_command(importlib.import_module("simstudy.cli").app)
    options = [p for p in command.params if p.param_type_name == "option"]
    found = {
        path: {
            "flags": sorted(flag for p in options for flag in [*p.opts, *p.secondary_opts]),
            "required": [p.name for p in command.params if p.required],
        }
    }
    for name, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{path} {name}")
    return found


if __name__ == "__main__":
    for part in (library, commands):
        for key, value in part().items():
            print(json.dumps([part.__name__, key, value]))
