files <- commandArgs(trailingOnly = TRUE)
select <- function(one) {  # mirror statistics (Dai et al. 2023) from least squares on two halves
  set.seed(one$seed[1])
  X <- as.matrix(read.csv(one$X[1], header = FALSE)); y <- scan(one$y[1], quiet = TRUE)
  half <- sample(nrow(X), nrow(X) / 2)
  a <- qr.solve(X[half, ], y[half]); b <- qr.solve(X[-half, ], y[-half])
  m <- sign(a * b) * (abs(a) + abs(b))
  cuts <- Filter(function(t) 1 + sum(m <= -t) <= one$alpha[1] * sum(m >= t), abs(m))
  data.frame(rejected = m >= min(cuts, Inf), beta = (a + b) / 2)
}
tests <- read.csv(files[1])
write.csv(do.call(rbind, lapply(split(tests, tests$replicate), select)), files[2], row.names = FALSE)
