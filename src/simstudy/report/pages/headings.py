"""What ``config/papers.yaml`` says of each paper."""

from simstudy.engine.config.schema import Strict
from simstudy.engine.config.yaml_files import read_yaml
from simstudy.engine.errors import validate
from simstudy.engine.files import CONFIG, find_config


class Heading(Strict):
    """A paper's title in the report, and the start of a sentence on what it does."""

    title: str
    about: str = ""


def read_headings() -> dict[str, Heading]:
    """Return the built-in headings, with those of the working folder laid over them."""
    headings = {}
    for path in dict.fromkeys([CONFIG / "papers.yaml", find_config("papers.yaml")]):
        for name, raw in read_yaml(path).items():
            keys = raw if isinstance(raw, dict) else {"title": str(raw)}
            headings[name] = validate(Heading, keys, path, str(name))
    return headings
