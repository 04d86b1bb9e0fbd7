//! Estimators and confidence intervals, which know nothing of the model.
