# The paper's analysis of ACTG 175 with one ranger forest for each regression, 1,930 in all.
# Usage: Rscript ranger_recipe.R ACTG175.txt TREES
library(ranger)
arguments <- commandArgs(trailingOnly = TRUE)
trial <- read.table(arguments[1], header = TRUE)
trees <- as.integer(arguments[2])
set.seed(1)

covariates <- as.matrix(trial[c(
  "age", "wtkg", "hemo", "homo", "drugs", "karnof", "oprior", "z30", "zprior", "preanti", "race", "gender", "str2",
  "strat", "symptom", "cd40", "cd80")])
observed <- !is.na(trial$cd496)
unit <- ifelse(observed, trial$cd496 / max(trial$cd496[observed]), 0)
grid <- seq(0, 1, length.out = 50)
bandwidth <- bw.nrd0(unit[observed])
forests <- 0

regress <- function(target, train, test) {
  forests <<- forests + 1
  forest <- ranger(x = covariates[train, ], y = target[train], num.trees = trees, verbose = FALSE)
  predict(forest, covariates[test, ], verbose = FALSE)$predictions
}

# For one arm and fold: a function that gives the doubly robust mean of any target, and the plug-in density at each row.
arm_nuisances <- function(arm, train, test) {
  seen <- observed & trial$treat == arm
  weight <- seen[test] / pmax(regress(as.numeric(seen), train, test), 0.01)
  fitted <- function(target) regress(target, train[seen[train]], test)
  heights <- sapply(grid, function(point) mean(fitted(dnorm(unit, point, bandwidth))))
  list(pilot = approx(grid, heights, unit)$y, mean_of = function(target) {
    expected <- fitted(target)
    mean(expected + weight * (target[test] - expected))
  })
}

# The cosine coefficients of arm 0, those of arm 1, and the one-step squared L2 distance.
cross_fit <- function(rows, terms) {
  fold <- sample(rep_len(1:5, length(rows)))
  rowMeans(sapply(1:5, function(held) {
    arms <- lapply(0:1, arm_nuisances, train = rows[fold != held], test = rows[fold == held])
    coefficients <- sapply(arms, function(arm) sapply(1:terms, function(term) arm$mean_of(sqrt(2) * cospi(term * unit))))
    gap <- function(arm) arm$mean_of(arms[[2]]$pilot) - arm$mean_of(arms[[1]]$pilot)
    plug_in <- mean(approx(unit, arms[[2]]$pilot - arms[[1]]$pilot, grid, ties = mean, rule = 2)$y^2)
    c(coefficients, 2 * (gap(arms[[2]]) - gap(arms[[1]])) - plug_in)
  }))
}

halves <- lapply(split(sample(nrow(trial)), rep_len(1:2, nrow(trial))), cross_fit, terms = 15)
risk <- apply(matrix((halves[[1]]^2 - 2 * halves[[1]] * halves[[2]])[1:30], 15), 2, cumsum)
final <- cross_fit(seq_len(nrow(trial)), terms = 4)
stopifnot(forests == 1930)
cat("sizes of least risk:", apply(risk, 2, which.min), "\ncoefficients:", round(final[1:8], 3), "\nl2:", round(final[9], 3), "\n")
