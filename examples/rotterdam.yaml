# Chemotherapy and the time to recurrence or death, in the Rotterdam tumour bank. No node-negative woman had
# chemotherapy, so the estimates are cautioned.
# The data is rotterdam in R's survival package. In R:
#   rotterdam$years <- with(rotterdam, pmin(rtime, dtime) / 365.25)
#   rotterdam$event <- with(rotterdam, pmax(recur, death))
#   write.csv(rotterdam, "rotterdam.csv", row.names = FALSE)
name: Rotterdam
data: rotterdam.csv
treatment: chemo
outcomes: [{name: recurrence, column: years, event: event, horizon: 7.5, times: [2.5, 5, 7.5]}]
covariates: [year, age, meno, size, grade, nodes, pgr, er, hormon]
