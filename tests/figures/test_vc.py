from figures.vc import configuration


def test_the_vc_picture_has_the_paper_s_alternating_planes():
    assert configuration(2)[1].tolist() == [1, 0, 0, 0, 1, 1, 1, 0]
