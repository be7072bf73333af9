return "the other of two"
