def test_another_code_page(read, body):
    content = ("рост,вес\n" + body).encode("cp1251")
    assert "--encoding" in read(content).notes[0]
    assert read(content, encoding="cp1251").names == ["рост", "вес"]
