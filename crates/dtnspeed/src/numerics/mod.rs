//! General numerical methods, which know nothing of the model.
