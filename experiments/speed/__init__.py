"""Time, memory and accuracy beside other density estimators, measured in one run."""
