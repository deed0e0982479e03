# The defaults of a run. README.md beside this file lists every key.
scale: quick
seed: 1
studies: ["*"]
