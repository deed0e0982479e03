channels:
  - conda-forge
  - bioconda
dependencies:
  - bioconductor-qvalue
