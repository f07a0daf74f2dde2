"""What the results say about designs that were not run, and which design to choose.

models       a model for each output of a study, and their forecasts
output       one output's model
tuning       its hyperparameters
calibration  its intervals, sized by its leave-one-out errors
extent       where the results lie, and designs as the models read them
accuracy     the verdict on a model
importance   which variables move an output
shortlist    a few designs from a front
"""
