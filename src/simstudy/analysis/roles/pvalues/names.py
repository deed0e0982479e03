"""What the usual names of columns and maps say of their values."""

import re

from simstudy.analysis.readers.headers import plain_name

P_COLUMNS = ("p", "pv", "pval", "pvals", "pvalue", "pvalues", "rawp", "praw", "punc", "prz", "prt")
Z_COLUMNS = ("z", "zval", "zvalue", "zvalues", "zscore", "zscores", "zstat", "zstatistic")
# Those of BOLT-LMM, GEMMA, PLINK, tensorQTL and R. They count only where no plainer name does.
PROGRAMS_P_COLUMNS = (
    *("pboltlmm", "pboltlmminf", "plinreg", "pwald", "plrt", "pscore", "unadj", "pvalnominal"),
    *("prf", "prchi", "prchisq", "puncorr", "puncorrected"),
)
HEADER_NAMES = (*P_COLUMNS, *Z_COLUMNS, *PROGRAMS_P_COLUMNS, "log10p", "neglog10p", "lnp")

_P = r"p(v|val|value)?s?"
_STATISTIC = r"(s|val|value|stat|statistic|score|ratio)?s?"
_COLUMNS = {
    "p": "|".join((*P_COLUMNS, *PROGRAMS_P_COLUMNS)),
    "z": "|".join(Z_COLUMNS),
    "t": rf"t{_STATISTIC}",
    "f": rf"f{_STATISTIC}",
    "chi-squared": r"(chisq|chi2|chisquare).*|lr|lrt",
    "adjusted": (
        rf"q(v|val|value|bh)?s?|(adj|adjusted|corr|corrected){_P}|{_P}(adj.*|corr|corrected)"
        r"|.*(fdr|fwe).*|lfsr|svalue"
        rf"|({_P})?(bonf|bonferroni|holm|bh|by|sidak.*|benjamini.*|hochberg|hommel)({_P})?"
    ),
    "neglog10p": rf"(neg|negative|minus|m|n)?log10{_P}|{_P}(neg|m)?log10",
    "lnp": rf"(neg|minus|m)?ln{_P}",
    "logarithm": rf"(neg|negative|minus|m|n)?log2?{_P}|lp|lod",
    "one-minus-p": rf"(1|1m|oneminus){_P}",
    "estimate": (
        r"(avg)?(log2?|log10)?(fc|foldchange)|beta|b|effect(size)?|estimate|coef(ficient)?|or"
        r"|(mean)?diff(erence)?|se|stderr|lfcse|r|r2|rho|cor(r|relation)?|maf|af|a1freq|info"
        r"|pip|posterior.*|auc|auroc|rsq(uared)?"
    ),
}
_MAPS = {
    "adjusted": r"corrp|fwep?|fdrp?|qvals?|padj",
    "one-minus-p": r"(vox|tfce)_p_[tf]stat\d*|1mp|1_p|1minusp|one_?minus_?p",
    "z of f": r"zfstat\d*",
    "z": r"z|z(stat|map|score|val|value)s?\d*",
    "logarithm": r"sig|(neg|m|n)?(log|log10|ln)_?p(vals?)?",
    "t": r"t|spmt|t(stat|map|val|value)s?\d*",
    "estimate": r"(var)?cope\d*|beta|con|gamma|effect|coef",
}
_IDENTIFIER = re.compile(
    r"(sub|subj|subject|sample|patient|participant|scan|animal|file|row|gene|probe|snp|rs|variant"
    r"|marker|feature|protein|entrez)(s|id|no|nr|number|name)?|id|name|index|unnamed\d+|level0"
)


def column_meaning(name: str) -> str | None:
    """Return what a column of this name holds, if the name is a usual one."""
    plain = plain_name(name)
    return next((key for key, names in _COLUMNS.items() if re.fullmatch(names, plain)), None)


def map_meaning(name: str) -> str | None:
    """Return what the words of a map's file name or label suggest that it holds."""
    words = re.sub(r"[\W_]+", "_", f"_{name.lower()}_")
    return next((key for key, names in _MAPS.items() if re.search(f"_({names})_", words)), None)


def is_identifier(name: str) -> bool:
    """Tell whether a column is named as one that identifies its row."""
    return bool(_IDENTIFIER.fullmatch(plain_name(name)))
