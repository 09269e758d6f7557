# Twenty outcomes by ten subgroups, with three arms and hospitals as clusters. docs/simulation.md has the true values.
#
#   cfdensity simulate registry --rows 10000 --out examples/registry.csv
#   cfdensity run examples/registry.yaml --out registry-results
name: registry
data: registry.csv
treatment: {column: therapy, reference: usual}
outcomes:
  - systolic
  - diastolic
  - cholesterol
  - weight_change
  - walk_distance
  - quality_of_life
  - haemoglobin
  - sodium
  - length_of_stay
  - total_cost
  - crp
  - creatinine
  - triglycerides
  - ferritin
  - drug_cost
  - rehab_cost
  - sick_leave
  - home_care_hours
  - dental_cost
  - readmitted
covariates: [age, sex, region, smoking, severity, frailty, bmi, insurance, diabetes, admissions, income, education,
             lab1, lab2, lab3, lab4, lab5, lab6, lab7, lab8]
subgroups: [sex, region, {column: age, breaks: [45, 60, 75]}]
cluster: hospital
