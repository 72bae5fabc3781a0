"""Why an ensemble reaches a rate that no single histogram can."""
