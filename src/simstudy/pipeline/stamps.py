"""Empty files whose names say what an output should be made from.

A block carries its digest in its path, but a summary or a figure has a fixed name. Each of those
takes a stamp as input. A changed digest means a new stamp, which is newer than the output, so
Snakemake remakes it even if its own records are gone.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from simstudy import report
from simstudy.engine.config.study import Study
from simstudy.engine.files import CONFIG, find_config
from simstudy.engine.store.code_digest import code_digest
from simstudy.engine.store.digests import digest, files_digest
from simstudy.pipeline.layout import RESULTS


def stamps_of(
    studies: Mapping[str, Study],
    outputs: Mapping[str, Any],
    drawings: Mapping[str, tuple[Study, Any]],
) -> dict[str, str]:
    """Return the stamp of ``results/<study>``, ``figures/<stem>``, the scorecard and the report."""
    looks = [f for n in ("styles.yaml", "papers.yaml") for f in (CONFIG / n, find_config(n))]
    code = files_digest([Path(report.__file__).parent, *looks])
    results = {name: _results_digest(study) for name, study in studies.items()}
    sources = {name: files_digest(map(Path, outputs[name].files)) for name in studies}

    digests = {f"results/{n}": results[n] for n, study in studies.items() if not study.skipped}
    for stem, (study, item) in drawings.items():
        declared = item.model_dump(mode="json")
        digests[f"figures/{stem}"] = digest(
            code, results[study.name], sources[study.name], declared
        )
    claims = {
        name: [study.outputs.get(key) for key in ("claims", "published", "unavailable")]
        for name, study in studies.items()
    }
    digests["scorecard"] = digest(code, results, sources, claims)
    digests["report"] = digest(digests)
    return {key: str(RESULTS / ".stamps" / key / value) for key, value in digests.items()}


def has_stamp(study: str) -> bool:
    """Tell whether the workflow takes a study's result files for its own."""
    return any((RESULTS / ".stamps" / "results" / study).glob("*"))


def renew(stamp: Path) -> None:
    """Make a stamp and drop its predecessors, so that going back to one is a change too."""
    stamp.parent.mkdir(parents=True, exist_ok=True)
    for old in stamp.parent.iterdir():
        old.unlink()
    stamp.touch()


def _results_digest(study: Study) -> str:
    rows = [
        (list(scenario.values.items()), m.name, m.label, m.replicates, study.task(scenario, m))
        for scenario in study.scenarios
        for m in study.methods_at(scenario)
    ]
    code = code_digest("simstudy.engine.store.collect:collect")
    return digest(
        code, study.generator.code, study.config, study.seed, study.scale, study.skipped, rows
    )
