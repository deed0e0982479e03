# conda env create -f environment.yml && conda activate simstudy && pip install --no-deps -e .
name: simstudy
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:  # as in constraints.txt, which Snakemake's copy of this file could not refer to
      - annotated-types==0.8.0
      - charset-normalizer==3.5.3
      - h5py==3.16.0
      - igraph==1.0.0
      - jinja2==3.1.6
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - nibabel==5.5.0
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - rdata==1.1.0
      - rich==15.0.0
      - ruamel.yaml==0.19.1
      - scipy==1.17.1
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - typer==0.29.5
