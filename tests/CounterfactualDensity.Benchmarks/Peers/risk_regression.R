# The doubly robust risk difference at time 5, with Cox models of the event and of censoring and a logistic propensity.
# It prints the estimate and its 95% interval.
# Usage: Rscript risk_regression.R censored.csv
suppressMessages({
  library(survival)
  library(riskRegression)
})
cohort <- read.csv(commandArgs(trailingOnly = TRUE)[1])
cohort$a <- factor(cohort$a)
covariates <- grep("^x", names(cohort), value = TRUE)

cox <- function(response) {
  eval(bquote(coxph(.(reformulate(c("a", covariates), response)), data = cohort, x = TRUE, y = TRUE)))
}
fit <- ate(
  event = cox(quote(Surv(time, event))),
  censor = cox(quote(Surv(time, event == 0))),
  treatment = glm(reformulate(covariates, "a"), binomial, cohort),
  data = cohort, times = 5, estimator = "AIPTW", verbose = FALSE)
cat(unlist(fit$diffRisk[1, c("estimate", "lower", "upper")]))
