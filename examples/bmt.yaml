# T-cell depletion in bone marrow transplants. Two causes of failure compete, and 0 is censoring.
# The data is bmt in the CRAN package mets. In R: data(bmt); write.csv(bmt, "bmt.csv", row.names = FALSE)
name: Bone marrow transplants
data: bmt.csv
treatment: tcell
outcomes:
  - {name: either, column: time, event: {column: cause, of: [1, 2]}, horizon: 40}
  - {name: cause1, column: time, event: {column: cause, of: 1}, horizon: 40}
covariates: [platelet]
