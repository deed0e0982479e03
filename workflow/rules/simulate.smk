# Blocks of replicates: one rule for a study's built-in methods, and one for each added method.

BLOCK = PLAN.block_pattern()

for group in [BUILT_IN, *PLAN.added_methods(external=False)]:

    rule:
        name:
            "simulate" if group == BUILT_IN else f"simulate_{group}"
        input:
            SESSION.begin,
        output:
            f"results/{{study}}/blocks/{group}/{{block}}.parquet",
        log:
            f"logs/{{study}}/blocks/{group}/{{block}}.log",
        wildcard_constraints:
            block=BLOCK,
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=per_attempt(1500),
            runtime=block_minutes,
        message:
            "Simulating {wildcards.study}"
        shell:
            simstudy_job("simulate {wildcards.study:q} {wildcards.block:q}")


rule export_tests:
    input:
        SESSION.begin,
    output:
        tests=temp("results/{study}/exchange/{method}/{block}.tests.csv"),
        arrays=temp(directory("results/{study}/exchange/{method}/{block}.arrays")),
    log:
        "logs/{study}/exchange/{method}/{block}.export.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=per_attempt(1500),
        runtime=block_minutes,
    message:
        "Writing the tests of {wildcards.study} for {wildcards.method}"
    shell:
        simstudy_job("export {wildcards.study:q} {wildcards.block:q} {output.tests:q}")


rule score_decisions:
    input:
        decisions="results/{study}/exchange/{method}/{block}.decisions.csv",
        arrays="results/{study}/exchange/{method}/{block}.arrays",  # kept until the rule is done
    output:
        "results/{study}/blocks/{method}/{block}.parquet",
    log:
        "logs/{study}/blocks/{method}/{block}.log",
    wildcard_constraints:
        method=one_of(PLAN.added_methods(external=True)),
        block=BLOCK,
    priority: 1  # frees the disk of the exchange files
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=per_attempt(1500),
        runtime=block_minutes,
    message:
        "Scoring {wildcards.method} in {wildcards.study}"
    shell:
        simstudy_job("score {wildcards.study:q} {wildcards.block:q} {input.decisions:q}")
