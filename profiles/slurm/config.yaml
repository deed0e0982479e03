# snakemake --profile profiles/slurm, or simstudy run --profile slurm. See docs/cluster.md.
executor: slurm
jobs: 200
retries: 2 # memory and run time grow with each attempt
latency-wait: 60
slurm-status-command: squeue # sacct never answers on a cluster without accounting
slurm-init-seconds-before-status-checks: 10
default-resources: # for added rules that state none
  mem_mb: 2000 * attempt
  runtime: 30 * attempt
  # slurm_account: my_account
  # slurm_partition: my_partition
