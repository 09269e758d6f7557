# Small, since the fixtures keep all that it writes: two folds, an outcome in whole numbers, and subgroups that are
# suppressed. FastTree runs on every processor.
name: released
data: data/cohort.csv
treatment: {column: therapy, reference: usual}
outcomes: [{column: stay, intervals: [[6, null]]}]
covariates: [age, region, severity, bmi]
subgroups: [region]
weights: weight
cluster: hospital
folds: 2
boosting: fasttree
models: [{family: series, sizes: [2, 3]}]
minimum_cell: 70
schedule: {cron: "0 3 * * MON"}
