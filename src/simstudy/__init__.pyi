from simstudy.pipeline.notebook import Results, draw, run

__all__ = ["SNAKEFILE", "Results", "__version__", "draw", "run"]
__version__: str
SNAKEFILE: str
