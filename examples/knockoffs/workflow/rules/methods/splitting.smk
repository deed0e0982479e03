SPLIT = external_method("splitting", needs=["X", "y", "seed"], studies=["selection"],
                        label="Data splitting (R)", seconds_per_replicate=0.03)
rule splitting:
    input: SPLIT.tests, script=SPLIT.folder / "splitting.R"
    output: SPLIT.decisions
    shell: "Rscript --vanilla {input.script:q} {input[0]:q} {output:q}"
