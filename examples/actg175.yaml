# The paper's analysis: combination therapy against zidovudine alone, on the CD4 count at 96 weeks (Hammer et al. 1996).
# The data is ACTG175 in the CRAN package speff2trial. In R: write.table(ACTG175, "ACTG175.txt", row.names = FALSE)
name: ACTG 175
data: ACTG175.txt
treatment: treat
outcomes: [cd496]
covariates: [age, wtkg, hemo, homo, drugs, karnof, oprior, z30, zprior, preanti, race, gender, str2, strat, symptom, cd40, cd80]
