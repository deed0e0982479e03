# Storey's q-values from Bioconductor: an example of a method in another language.
#
# It needs R with the qvalue package, so it joins no study until the config names one:
# methods: {qvalue: {studies: [laws_fig2]}}

QVALUE = external_method("qvalue", needs=["p"], label="q-value (R)", seconds_per_replicate=0.1)


rule qvalue:
    input:
        QVALUE.tests,
    output:
        QVALUE.decisions,
    log:
        QVALUE.log,
    conda:
        "qvalue.yml"
    resources:
        mem_mb=per_attempt(2000),
        runtime=block_minutes,
    params:
        script=lambda wildcards: QVALUE.folder / "qvalue.R",
    shell:
        "Rscript --vanilla - {input:q} {output:q} < {params.script:q} > {log:q} 2>&1"
