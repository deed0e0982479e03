"""Random streams that depend on what is simulated, never on how the work is split."""

import hashlib
import json
from collections.abc import Mapping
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
