# Regenerate the five papers. config/README.md lists the settings.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


for method_rule in method_rule_files():

    include: method_rule


SESSION = Session(workflow, config, RULE_METHODS, logger.warning)
PLAN = SESSION.plan


include: "workflow/rules/simulate.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
        "results/scorecard.csv",
        PLAN.replicates(),
        expand("results/{study}/{name}.csv", study=PLAN.active, name=["summary", "paired"]),
        PLAN.drawings(),
