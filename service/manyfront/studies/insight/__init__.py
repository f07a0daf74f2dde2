"""What-if, model accuracy and the short list. Nothing here writes to a study."""
