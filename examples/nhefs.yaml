# Quitting smoking and weight change, as in Hernán and Robins, Causal Inference: What If.
# The data is NHEFS.csv in the GitHub repository BiomedSciAI/causallib.
name: NHEFS
data: NHEFS.csv
treatment: qsmk
outcomes: [wt82_71]
covariates: [sex, race, age, education, smokeintensity, smokeyrs, exercise, active, wt71]
