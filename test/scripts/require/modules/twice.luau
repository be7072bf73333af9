return "one of two"
