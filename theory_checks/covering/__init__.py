"""How many sets does it take to approximate every cell, or union of cells, in L1(Q)?"""
