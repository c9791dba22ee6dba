"""One module for each file format. Its ``parse(file)`` gives a graph."""
