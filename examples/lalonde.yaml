# Job training and earnings: a mass at zero, and arms that overlap poorly.
# The data is lalonde in the CRAN package MatchIt. In R: write.table(lalonde, "lalonde.tab")
name: LaLonde
data: lalonde.tab
treatment: treat
outcomes: [re78]
covariates: [age, educ, race, married, nodegree, re74, re75]
