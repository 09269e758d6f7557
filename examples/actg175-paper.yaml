# The paper's own figure for ACTG 175: each density projected onto four cosine terms. actg175.yaml has the default curves.
# The data is ACTG175 in the CRAN package speff2trial. In R: write.table(ACTG175, "ACTG175.txt", row.names = FALSE)
name: ACTG 175, as in the paper
data: ACTG175.txt
treatment: treat
outcomes: [cd496]
covariates: [age, wtkg, hemo, homo, drugs, karnof, oprior, z30, zprior, preanti, race, gender, str2, strat, symptom, cd40, cd80]
models: {family: series, basis: cosine, distance: l2, sizes: 4}
