"""Empty files whose names say what an output should be made from.

A block carries its digest in its path, but a summary or a figure has a fixed name. Each of those
takes a stamp as input. A changed digest means a new stamp, which is newer than the output, so
Snakemake remakes it even if its own records are gone.

Snakemake leaves a missing input alone, unless the rule for it has an input that is newer than what
follows. So the rule for the stamps takes a file that each run writes as it starts.
"""

import json
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from simstudy import report
from simstudy.engine.config.study import Study
from simstudy.engine.files import CONFIG, atomic, find_config
from simstudy.engine.store.code_digest import code_digest
from simstudy.engine.store.digests import digest, files_digest
from simstudy.pipeline.layout import FIGURES, RESULTS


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


def mark_start() -> str:
    """Write a file that is newer than every output, and whose checksum Snakemake has not seen."""
    mark = Path(".snakemake", "simstudy-start")
    with atomic(mark) as partial:
        partial.write_text(uuid.uuid4().hex)
    return str(mark)


def remove_old_drawings(
    studies: Mapping[str, Study],
    figures: Mapping[str, tuple[Study, Any]],
    tables: Mapping[str, tuple[Study, Any]],
) -> None:
    """Delete the files of figures and tables that a study once made, and has no longer."""
    now = {
        f"{stem}.{suffix}": study.name
        for drawings, suffixes in ((figures, ("pdf", "png")), (tables, ("csv", "tex")))
        for stem, (study, _) in drawings.items()
        for suffix in suffixes
    }
    record = RESULTS / ".stamps" / "drawings.json"
    makers = json.loads(record.read_text()) if record.exists() else {}
    for file, maker in list(makers.items()):
        if file not in now and maker in studies and not studies[maker].skipped:
            (FIGURES / file).unlink(missing_ok=True)
            del makers[file]
    with atomic(record) as partial:
        partial.write_text(json.dumps(makers | now))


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
