# A time to an event with a competing one, beside an ordinary outcome. docs/simulation.md has the true risks.
#
#   cfdensity simulate registry --rows 10000 --out examples/registry.csv
#   cfdensity run examples/registry-relapse.yaml --out registry-results
name: relapse
data: registry.csv
treatment: {column: therapy, reference: usual}
outcomes:
  - {name: relapse, column: years, event: {column: cause, of: 1, censored: [0]}, horizon: 5, times: [1, 3, 5]}
  - readmitted
covariates: [age, sex, region, smoking, severity, frailty, bmi, insurance, diabetes, admissions, income, education, "lab*"]
subgroups: [sex]
cluster: hospital
