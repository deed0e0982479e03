# Reads a block of tests, and writes one decision for each of its rows.
files <- commandArgs(trailingOnly = TRUE)
tests <- read.csv(files[1])

decide <- function(one) {
  start <- proc.time()[["user.self"]]
  outcome <- tryCatch(
    list(rejected = qvalue::qvalue(one$p, lfdr.out = FALSE)$qvalues <= one$alpha, error = NA),
    error = function(e) list(rejected = rep(NA, nrow(one)), error = conditionMessage(e))
  )
  data.frame(outcome, seconds = proc.time()[["user.self"]] - start)
}

invisible(loadNamespace("qvalue"))
decisions <- do.call(rbind, lapply(split(tests, tests$replicate), decide))
write.csv(decisions, files[2], row.names = FALSE)
