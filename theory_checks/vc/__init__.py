"""How many points can cells, unions of cells and recursive splits shatter?"""
