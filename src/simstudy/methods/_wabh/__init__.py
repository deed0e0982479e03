"""WABH, with its weights and the variants that its paper compares."""
