"""Below these counts, an asymptotic guarantee should not be trusted."""

FEW_DISCOVERIES = 50
FEW_TESTS = 2000
