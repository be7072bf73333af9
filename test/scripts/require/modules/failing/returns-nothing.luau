local _ = "nothing"
