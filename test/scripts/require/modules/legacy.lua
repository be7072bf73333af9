return "legacy"
