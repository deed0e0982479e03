CUT = external_method("fixed_cut", needs=["p"], studies=["mine"], label="p < 0.01")


rule fixed_cut:
    input:
        CUT.tests,
    output:
        CUT.decisions,
    log:
        CUT.log,
    shell:
        """awk -F, 'NR == 1 {{print "rejected"}} NR > 1 {{print ($3 < 0.01)}}' {input:q} > {output:q} 2> {log:q}"""
