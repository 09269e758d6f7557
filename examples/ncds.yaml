# Any academic qualification and log wages, in the National Child Development Study. Try `population: overlap` too.
# The data is NCDS in the CRAN package PSweight. In R: write.csv(NCDS, "NCDS.csv", row.names = FALSE)
name: NCDS
data: NCDS.csv
treatment: Dany
outcomes: [wage]
covariates: [white, maemp, scht, qmab, qmab2, qvab, qvab2, paed_u, maed_u, agepa, agema, sib_u]
categorical: [scht, qmab, qmab2, qvab, qvab2]
