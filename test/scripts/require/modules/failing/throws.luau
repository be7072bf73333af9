error("thrown")
