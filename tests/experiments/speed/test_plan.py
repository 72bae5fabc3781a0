from experiments.speed.measure import Job
from experiments.speed.plan import Ratio


def test_a_missed_goal_is_called_missed():
    slow = Job("AdaptiveHTE", 1)
    fast = Job("HTE", 1)
    seconds = {slow: 3, fast: 1}
    assert Ratio("", slow, fast, goal=2).row(seconds)["met"] is True
    assert Ratio("", slow, fast, goal=4).row(seconds)["met"] is False
