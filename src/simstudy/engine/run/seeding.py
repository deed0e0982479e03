"""Random streams that depend on what is simulated, never on how the work is split."""

import hashlib
import json
import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from simstudy.engine.store.digests import canonical


def stream(
    seed: int, generator: str, arguments: Mapping[str, Any], replicate: int, consumer: str = ""
) -> np.random.Generator:
    """Return the stream of a replicate's data, or that of the method named by `consumer`."""
    identity = json.dumps([seed, generator, canonical(arguments), consumer], sort_keys=True)
    entropy = int.from_bytes(hashlib.sha256(identity.encode()).digest(), "big")
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(replicate,)))


@contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """Seed the global states of numpy and `random` meanwhile, for code that draws on them."""
    states = np.random.get_state(), random.getstate()  # noqa: NPY002
    # Both are Mersenne twisters, and must not give the same numbers.
    np.random.seed([seed % 2**32, seed >> 32, 1])  # noqa: NPY002
    random.seed(seed)
    try:
        yield
    finally:
        np.random.set_state(states[0])  # noqa: NPY002
        random.setstate(states[1])
