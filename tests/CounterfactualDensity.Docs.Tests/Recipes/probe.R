# Runs after the page's R blocks. RecipeTests.cs judges what it prints.
see <- function(name, value) cat("seen ", name, ": ", gsub("\n", " ", format(value, digits = 15)), "\n", sep = "")
complaint <- function(action) tryCatch(action, warning = conditionMessage, error = conditionMessage)

see("mean difference", subset(fit$estimates, estimand == "mean_difference")$estimate)

# The recipe finds this polygon before the one in graphics.
bands <- list()
polygon <- function(x, y, ...) bands[[length(bands) + 1]] <<- y
pdf(NULL)
plot_densities(fit, "sbp_12w")
see("bands", length(bands))
see("highest band", max(unlist(bands)))

# The earlier results are still in the folder.
see("refusal", complaint(cfdensity(cohort, "treatment: therpy\noutcomes: [sbp_12w]\ncovariates: []")))

# One outcome is constant. The other is zero in all but three rows of one arm.
row <- 0:399
awkward <- data.frame(arm = ifelse(row %% 2 == 0, "01", "1é"), flat = 1)
awkward$cost <- ifelse(row %% 2 == 0 | row < 6, 1 + (row * 37) %% 211, 0)
fit <- withCallingHandlers(
  cfdensity(awkward, "treatment: arm\noutcomes: [cost, flat]\ncovariates: []", out = "awkward results"),
  warning = function(condition) see("failure", conditionMessage(condition))
)
suppressed <- subset(fit$estimates, status == "suppressed")
see("arms", toString(sort(setdiff(fit$estimates$arm, ""))))
see("suppressed", nrow(suppressed))
see("suppressed with a number", sum(!is.na(suppressed$estimate)))
see("half a plot", complaint(plot_densities(fit, "cost")))
see("no plot", complaint(plot_densities(fit, "flat")))
