# From blocks to each study's table of replicates and its summaries.


rule stamp:
    input:
        force_missing_stamps,
    output:
        PLAN.missing_stamps(),
    log:
        "logs/stamp.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=5,
    message:
        "Marking what is out of date"
    shell:
        '"$SIMSTUDY_PYTHON" -P -m simstudy.pipeline stamp {output:q} 2>&1 | tee {log:q}'


rule collect:
    input:
        lambda wildcards: PLAN.blocks(wildcards.study),
        lambda wildcards: PLAN.stamps[f"results/{wildcards.study}"],
    output:
        "results/{study}/replicates.parquet",
        "results/{study}/summary.csv",
        "results/{study}/paired.csv",
    log:
        "logs/{study}/collect.log",
    wildcard_constraints:
        study=one_of(PLAN.active),
    localrule: True  # it takes seconds, and its warnings belong on the terminal
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(10),
    message:
        "Summarising {wildcards.study}"
    shell:
        'NUMBA_NUM_THREADS={threads} "$SIMSTUDY_PYTHON" -P -m simstudy.pipeline collect'
        " {wildcards.study:q} 2>&1 | tee {log:q}"
