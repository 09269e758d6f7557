# A simulated cohort with hypertension, in which a new drug leaves the mean pressure alone and widens its spread.
# docs/tutorial.md builds this study step by step, and gives the true effects.
name: Hypertension cohort
data:
  path: cohort.csv
  missing_in: {sbp_12w: [999]}
treatment: {column: therapy, reference: standard}
outcomes:
  - {name: Systolic pressure, column: sbp_12w, intervals: [[160, null]]}
covariates: [age, sex, diabetes, smoking, bmi, egfr, sbp_baseline]
population: treated
