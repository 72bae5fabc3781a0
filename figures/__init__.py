"""Code that draws the figures and tables of the paper, and the lesson."""
