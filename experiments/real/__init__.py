"""Table 2 on the UCI data, and the same comparison on a table of your own."""
