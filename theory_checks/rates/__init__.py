"""How fast does the error fall? A slope of -0.25 against n / log n means that
about 16 times the data halves it. The estimator is simulated while n is small;
its law, computed from cell counts, goes on to n = 2^50 or more and is judged.
"""
