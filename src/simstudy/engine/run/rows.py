"""The rows of one replicate: each method's outcome, or why it has none."""

import itertools
import sys
import traceback
from collections import Counter
from collections.abc import Sequence
from typing import Any

from simstudy.engine.config.grid import Scenario
from simstudy.engine.config.study import Method, Study
from simstudy.engine.run.clock import work_seconds
from simstudy.engine.run.isolation import StepLost, Steps
from simstudy.engine.run.replicate import GeneratorError, Replicate, generator_error
from simstudy.engine.run.scoring import outcome

Row = dict[str, Any]

_MOST_TRACEBACKS = 3  # of one function in a job's log
_tracebacks: Counter[str] = Counter()


def rows_of(
    study: Study, scenario: Scenario, number: int, methods: Sequence[Method], steps: Steps
) -> list[Row]:
    """Draw a replicate and run some methods on it, announcing each step that might be fatal."""
    start = work_seconds()
    try:
        steps.begin(0, study.time_limit)
        replicate = Replicate(study, scenario, number)
        for method in methods:
            replicate.prepare(method)
        if number == 0:
            replicate.check_that_it_repeats()
    except StepLost as lost:
        raise generator_error(study, scenario, number, str(lost)) from None
    firsts = itertools.accumulate((1 + len(method.measures) for method in methods), initial=1)
    rows = [_row(replicate, m, steps, first) for m, first in zip(methods, firsts, strict=False)]
    # `cost` shares out the replicate's whole time, so that it adds up over rows.
    share = (work_seconds() - start) / (sum(row["seconds"] or 0 for row in rows) or 1.0)
    data = replicate.fingerprint()
    return [row | {"cost": (row["seconds"] or 0) * share, "_data": data} for row in rows]


def scored_row(replicate: Replicate, method: Method, result: Any) -> Row:
    """Return the row of a result that was computed elsewhere, such as by a rule."""
    replicate.accept(method.name, result)
    return _row(replicate, method, Steps(), 0) | {"_data": replicate.fingerprint()}


def _row(replicate: Replicate, method: Method, steps: Steps, first_step: int) -> Row:
    row: Row = {
        "task": replicate.study.task(replicate.scenario, method),
        "replicate": replicate.number,
        "_notes": "",
    }
    try:
        steps.begin(first_step, method.time_limit)
        result = replicate.result(method.name)
        row |= outcome(result.rejected, replicate.hypotheses)
        row["_notes"] = _lines([result.notes] if isinstance(result.notes, str) else result.notes)
    except (GeneratorError, MemoryError):  # not the method's doing, so not to be stored
        raise
    except (Exception, SystemExit) as error:
        row["error"] = _logged(error, replicate, f"method {method.name!r}")
    else:
        row |= _measures(replicate, method, steps, first_step + 1)
    row["_warnings"] = _lines(replicate.warnings.get(method.call))
    return row | {"seconds": replicate.seconds.get(method.call)}


def _measures(replicate: Replicate, method: Method, steps: Steps, first_step: int) -> Row:
    """Return a result's measures. One that fails is null, and takes nothing with it."""
    row: Row = {}
    errors = []
    for step, call in enumerate(method.measures, first_step):
        try:
            steps.begin(step, method.time_limit)
            row[call.name] = replicate.measure(call, method.name)
        except (GeneratorError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            errors.append(f"{call.name}: {_logged(error, replicate, f'measure {call.name!r}')}")
    return row | {"_measure_errors": _lines(errors)}


def _logged(error: BaseException, replicate: Replicate, culprit: str) -> str:
    """Write a failure to the job's log, and return it in words."""
    is_lost = isinstance(error, StepLost)
    message = str(error) if is_lost else f"{type(error).__name__}: {error}"[:1000]
    print(f"{replicate}: {culprit}: {message}", file=sys.stderr, flush=True)
    _tracebacks[culprit] += 1
    if not is_lost and _tracebacks[culprit] <= _MOST_TRACEBACKS:
        traceback.print_exception(error)
    return message


def _lines(messages: Any) -> str:
    """Return the distinct messages, one a line."""
    distinct = dict.fromkeys(" ".join(str(message).split())[:300] for message in messages or ())
    return "\n".join(itertools.islice(distinct, 20))
