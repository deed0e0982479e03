# From blocks to each study's table of replicates and its summaries.


rule stamp:
    input:
        SESSION.begin,
        SESSION.start_mark,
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
        simstudy_job("stamp {output:q}")


rule collect:
    input:
        SESSION.blocks,
        lambda wildcards: PLAN.stamps[f"results/{wildcards.study}"],
    output:
        "results/{study}/replicates.parquet",
        "results/{study}/summary.csv",
        "results/{study}/paired.csv",
    log:
        "logs/{study}/collect.log",
    wildcard_constraints:
        study=one_of(PLAN.active),
    localrule: True  # it takes seconds
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(10),
    message:
        "Summarising {wildcards.study}"
    shell:
        simstudy_job("collect {wildcards.study:q}")


# Snakemake deletes only what a rule claims, and a claim is safe only when no job will run.
for old_study in PLAN.active if SESSION.deletes else []:

    rule:
        name:
            f"old_blocks_of_{old_study}"
        output:
            PLAN.other_files(old_study),
        log:
            f"logs/{old_study}/old_blocks.log",
