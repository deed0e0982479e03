"""``simstudy rehearse``. Each command has the input options of its namesake in ``analyze``."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from simstudy.cli import analyze
from simstudy.cli.analyze._options import Alpha, Out, text_option
from simstudy.cli.analyze._running import say
from simstudy.cli.analyze._subject_options import with_inputs_of

app = typer.Typer(
    help="Plant effects in the noise of your own data, and see which methods hold their level.",
    no_args_is_help=True,
)

Methods = Annotated[
    list[str] | None,
    text_option(
        "Run beside bh and neighbour_bh; repeatable. A built-in method, or yours as "
        "file.py:function. Default: all built-in ones that apply.",
        "NAME",
        "--method",
    ),
]


def _like(command: Callable[..., None]) -> Callable[..., None]:
    @with_inputs_of(command)
    def rehearsal(
        context: typer.Context,
        out: Out,
        replicates: Annotated[int, Option(min=2, help="Data sets in each setting.")] = 100,
        methods: Methods = None,
        alpha: Alpha = 0.05,
        max_tests: Annotated[int, Option(min=10, help="Use a part of larger data.")] = 20_000,
        cores: Annotated[int | None, Option(min=1, help="Default: all.")] = None,
        profile: Annotated[str | None, text_option("A profile, such as slurm.", "NAME")] = None,
        **inputs: Any,
    ) -> None:
        from simstudy.analysis.inputs import InputOptions
        from simstudy.analysis.rehearsal.steps import rehearse

        arguments = ["--cores", str(cores)] if cores else []
        if profile:
            folder = Path(profile).resolve()  # the engine runs in `out`
            arguments += ["--profile", str(folder) if folder.is_dir() else profile]
        answers, warnings = rehearse(
            command.__name__,
            InputOptions.among({k: v for k, v in context.params.items() if v is not None}),
            out,
            methods=methods or [],
            alpha=alpha,
            replicates=replicates,
            max_tests=max_tests,
            engine_arguments=arguments,
        )
        for question, answer in answers.items():
            print(f"\n{question}")
            say(answer)
        print()
        for warning in warnings:
            say(f"warning: {warning}")
        say(f"Wrote {out / 'report.html'} and {out / 'summary.csv'}.")

    return rehearsal


for command in (analyze.groups, analyze.regression, analyze.networks, analyze.lesions):
    name = command.__name__
    app.command(name, help=f"Rehearse what `analyze {name}` would do.")(_like(command))
