# The treated of a job-training experiment, with controls from the Panel Study of Income Dynamics.
# The data is Dehejia and Wahba's sample in the GitHub repository xuyiqing/lalonde, saved as CSV.
name: LaLonde with PSID controls
data: ldw_psid.csv
treatment: treat
outcomes: [re78]
covariates: [age, education, black, hispanic, married, nodegree, re74, re75, u74, u75]
population: treated
