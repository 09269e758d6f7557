# A simulated treatment that leaves the mean alone and splits the outcome in two. docs/simulation.md has the true values.
# The data came from: cfdensity simulate shape --rows 2000 --seed 1 --out examples/shape.csv
name: shape
data: shape.csv
treatment: a
outcomes:
  - {column: y, range: [0, 1]}
covariates: [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10]
