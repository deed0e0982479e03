"""The methods of each command. The command line's help imports this, so it imports nothing."""

OFFERED = {
    "pvalues": (
        *("bh", "mirror", "adaptive_bh", "adaptive_z"),
        *("laws", "sabha", "fdr_smoothing"),
        *("ihw", "adapt", "camt", "swfdr"),
    ),
    "groups": (
        *("bh", "mirror", "adaptive_bh", "adaptive_z", "cars", "gap"),
        *("laws", "sabha", "fdr_smoothing", "napa", "gap_laws"),
    ),
    "networks": ("bh", "mirror", "max_test", "algorithm1", "algorithm2"),
    "lesions": ("bh", "mirror", "adaptive_bh", "wabh", "ten_percent_rule", "camt", "laws"),
}
