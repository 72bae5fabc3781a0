"""A class shatters a point set if it can give the points every labelling. Each set
found here has a certificate, re-checked in exact arithmetic. The columns count
points; the paper's "VC" is one more. "Proved" is our upper bound.
"""
