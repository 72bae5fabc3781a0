"""Do histogram transforms converge at the rates that the paper proves?"""
