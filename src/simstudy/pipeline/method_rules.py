"""Find the rule files of added methods."""

import ast
import re
from pathlib import Path
from typing import Any

from simstudy.engine.errors import config_error
from simstudy.engine.files import WORKFLOW

_DECLARATION = re.compile(r"^\w+ *= *(external_method\(.*?\)) *(?:#[^\n]*)?$", re.M | re.S)


def method_rule_files() -> list[str]:
    """Return the files in ``workflow/rules/methods``; the working folder's replace ours by name."""
    found = {
        file.name: str(file)
        for root in (WORKFLOW, Path.cwd())
        for file in sorted(root.glob("workflow/rules/methods/[!.]*.smk"))
    }
    return list(found.values())


def declared_in_files() -> dict[str, dict[str, Any]]:
    """Read each file's ``external_method(...)``, for commands that do not start Snakemake."""
    methods = {}
    for file in method_rule_files():
        for text in _DECLARATION.findall(Path(file).read_text(encoding="utf-8-sig")):
            try:
                call = ast.parse(text, mode="eval").body
                assert isinstance(call, ast.Call)
                keys = {str(key.arg): ast.literal_eval(key.value) for key in call.keywords}
                methods[ast.literal_eval(call.args[0])] = {"rule": file, "studies": [], **keys}
            except (SyntaxError, ValueError, IndexError):
                problem = "give it the method's name, then keywords with plain values"
                raise config_error(Path(file), "external_method", problem) from None
    return methods
