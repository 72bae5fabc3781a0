"""One verdict for each statement of the paper, and the report that shows the evidence."""
