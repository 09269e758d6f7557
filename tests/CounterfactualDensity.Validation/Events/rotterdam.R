# Doubly robust risk differences of chemotherapy in the Rotterdam data, with parametric models, by mets::binregATE.
# The first line has the models of drsurv's vignette. The others change only how the positive nodes enter.
# Usage: Rscript rotterdam.R rotterdam.csv
suppressMessages(library(mets))
women <- read.csv(commandArgs(trailingOnly = TRUE)[1])
women$arm <- factor(women$chemo)
women$year <- women$year - 1988
women$any_nodes <- as.numeric(women$nodes > 0)
women$log_nodes <- log1p(women$nodes)

differences <- function(label, in_outcome, in_treatment) {
  others <- c("year", "age", "meno", "size", "factor(grade)", "pgr", "er", "hormon")
  outcome <- reformulate(c("arm", others, in_outcome), quote(Event(years, event)))
  treatment <- reformulate(c(others, in_treatment), "arm")
  cells <- sapply(c(2.5, 5, 7.5), function(time) {
    fit <- binregATE(outcome, women, time = time, treat.model = treatment, cens.model = ~ strata(chemo, meno, size))
    sprintf("%.3f (%.3f)", fit$difriskDR, fit$se.difriskDR)
  })
  cat("|", paste(c(label, cells), collapse = " | "), "|\n")
}

curve <- c("any_nodes", "log_nodes")
differences("Nodes as a line in both models", "nodes", "nodes")
differences("A curve in the outcome's model", curve, "nodes")
differences("A curve in both", curve, curve)
