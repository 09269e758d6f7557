# The treated of a job-training experiment, with controls from the Current Population Survey. The experiment gives 1794.
# The data is Dehejia and Wahba's sample in the GitHub repository xuyiqing/lalonde, saved as CSV.
name: LaLonde with CPS controls
data: ldw_cps.csv
treatment: treat
outcomes: [re78]
covariates: [age, education, black, hispanic, married, nodegree, re74, re75, u74, u75]
population: treated
