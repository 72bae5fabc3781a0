def test_a_killed_local_worker_gives_one_line_and_finished_work_is_kept(toy):
    errors = toy.run("--jobs", "2", "--scales", "1", "13", "--pause", "0.02", status=1)
    (line,) = toy.messages(errors)
    assert "a worker process was killed" in line
    assert "finished work is kept" in line
    assert len(toy.cached()) >= 10  # of the 20 before the deadly case; the last were under way
