# Eligibility for a 401(k) plan and net financial assets (SIPP 1991): heavy tails on both sides, and a mass at zero.
# The data is 401k.csv in the GitHub repository CausalAIBook/MetricsMLNotebooks.
name: 401(k)
data: 401k.csv
treatment: e401
outcomes: [net_tfa]
covariates: [age, inc, educ, fsize, marr, twoearn, db, pira, hown]
