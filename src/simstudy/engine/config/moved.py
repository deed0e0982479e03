"""Functions that released configs name, and where they are now."""

from typing import Any

_MOVED = {
    "adapters.cars:cars_oracle": "methods._cars.oracle:cars_oracle",
    "adapters.cars:sample_splitting": "methods._sample_splitting:sample_splitting_on_samples",
    "adapters.lesion:inconclusive_share": "measures.lesions:inconclusive_share",
    "adapters.lesion:missed_root": "measures.lesions:missed_root",
    "adapters.lesion:voxel_adapt": "methods._adapt.procedure:adapt_from_fit",
    "adapters.lesion:voxel_adaptive_bh": "methods._adaptive_bh:adaptive_bh",
    "adapters.lesion:voxel_camt": "methods._camt.procedure:camt_from_fit",
    "adapters.lesion:voxel_ihw": "methods._ihw.procedure:ihw",
    "adapters.lesion:voxel_swfdr": "methods._swfdr:swfdr_on_position_and_se",
    "adapters.lesion:voxel_wabh": "methods._wabh.variants:wabh_from_fit",
    "adapters.network:aspu_on_samples": "methods._aspu.procedure:aspu_on_samples",
    "adapters.network:max_test_on_samples": "methods._max_test:max_test_on_samples",
    "adapters.spatial:laws_plug_in": "methods._laws:laws_plug_in",
}
_MOVED_MODULES = {
    "adapters.cars": "measures.cars",
    "adapters.lesion": "methods._wabh.variants",
    "adapters.measures": "measures.fitted",
    "adapters.mirror": "methods._mirror.on_t",
    "adapters.network": "measures.networks",
    "adapters.spatial": "measures.spatial",
    "methods._cars": "methods._cars.procedure",
    "methods._local_fdr": "methods._shared.local_fdr",
}


def with_current_function(entry: Any) -> Any:
    """Return a config entry with its function's present name, and the inputs that it implied."""
    old = entry.get("function") if isinstance(entry, dict) else None
    if not isinstance(old, str) or not old.startswith("simstudy."):
        return entry
    module, _, name = old.removeprefix("simstudy.").partition(":")
    new = _MOVED.get(f"{module}:{name}", f"{_MOVED_MODULES.get(module, module)}:{name}")
    entry = entry | {"function": f"simstudy.{new}"}
    if module == "adapters.lesion" and name.startswith("voxel_"):
        implied = {"mask": "mask", "se": "se"} if name == "voxel_ihw" else {"mask": "mask"}
        entry["inputs"] = with_current_arguments(name, implied | entry.get("inputs", {}))
    return entry


def with_current_arguments(method: str, inputs: dict[str, str]) -> dict[str, str]:
    """Return a method's inputs under the present names of its arguments."""
    renamed = {"se": "covariate"} if method == "voxel_ihw" else {}
    return {renamed.get(argument, argument): source for argument, source in inputs.items()}
