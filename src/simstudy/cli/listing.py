"""``simstudy list``."""

from collections.abc import Sequence


def listing() -> None:
    """List the studies, methods and generators."""
    from simstudy.engine.config.catalogue import catalogue
    from simstudy.engine.config.functions import load_function, parameters_of
    from simstudy.engine.config.loading import load_study
    from simstudy.engine.config.settings import load_settings, study_files
    from simstudy.pipeline.method_rules import declared_in_files

    settings = load_settings(rules=declared_in_files())
    studies = [load_study(name, settings) for name in study_files()]
    _table(
        ("Study", "Scenarios", "Generator", "Title"),
        [(s.name, str(len(s.grid)), s.generator.name, s.title) for s in studies],
    )

    methods = {}
    for name, entry in catalogue().methods.items():
        parameters = parameters_of(load_function(str(entry.function)))
        required = {key: key for key, p in parameters.items() if p.default is p.empty}
        needs = required | {key: key for key in entry.needs} | entry.inputs
        inputs = [v for k, v in needs.items() if k not in ("alpha", "rng", *entry.options)]
        methods[name] = (name, entry.label or name, ", ".join(inputs))
    added = [m for study in studies for m in study.methods.values() if m.added]
    for method in added:
        # Studies may give a method more than it needs.
        given = [m.call.inputs.values() for m in added if m.name == method.name]
        inputs = [name for name in given[0] if all(name in others for others in given)]
        methods[method.name] = (method.name, method.label, ", ".join(inputs))
    _table(("Method", "Label", "Needs"), sorted(methods.values()))

    generators = {s.generator.name: ", ".join(s.generator.provides) for s in studies}
    _table(("Generator", "Provides"), sorted(generators.items()))


def _table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> None:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, *rows):
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print()
