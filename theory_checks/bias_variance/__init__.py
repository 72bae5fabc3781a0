"""The population histogram is computed from exact cell integrals, not from a
sample. ± is a 95% interval over the random transforms.
"""
