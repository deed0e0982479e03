# Figures, tables, the scorecard and the report.


rule figure:
    input:
        lambda wildcards: PLAN.inputs_of(PLAN.figures, wildcards.stem),
    output:
        multiext("figures/{stem}", ".pdf", ".png"),
    log:
        "logs/figures/{stem}.log",
    wildcard_constraints:
        stem=one_of(PLAN.figures),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(10),
    params:
        study=lambda wildcards: PLAN.figures[wildcards.stem][0].name,
    message:
        "Drawing {wildcards.stem}"
    shell:
        simstudy_job("figure {params.study:q} {wildcards.stem:q}")


rule table:
    input:
        lambda wildcards: PLAN.inputs_of(PLAN.tables, wildcards.stem),
    output:
        multiext("figures/{stem}", ".csv", ".tex"),
    log:
        "logs/tables/{stem}.log",
    wildcard_constraints:
        stem=one_of(PLAN.tables),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(10),
    params:
        study=lambda wildcards: PLAN.tables[wildcards.stem][0].name,
    message:
        "Writing {wildcards.stem}"
    shell:
        simstudy_job("table {params.study:q} {wildcards.stem:q}")


rule scorecard:
    input:
        SESSION.begin,
        PLAN.replicates(),
        PLAN.stamps["scorecard"],
    output:
        "results/scorecard.csv",
    log:
        "logs/scorecard.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(10),
    message:
        "Judging the claims and published values"
    shell:
        simstudy_job("scorecard {output:q}")


rule report:
    input:
        "results/scorecard.csv",
        PLAN.replicates(),
        PLAN.drawings(),
        PLAN.stamps["report"],
    output:
        "results/report.html",
    log:
        "logs/report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(10),
    message:
        "Writing results/report.html"
    shell:
        simstudy_job("report {output:q}")


rule results_page:
    """The page of the docs that says what reproduces. It is made only when asked for."""
    input:
        "results/report.html",
        sorted(Path("docs/methods").glob("*.md")),
    output:
        "docs/reproduction.md",
    log:
        "logs/results_page.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt(1500),
        runtime=per_attempt(10),
    message:
        "Writing docs/reproduction.md"
    shell:
        simstudy_job("page {output:q}")
