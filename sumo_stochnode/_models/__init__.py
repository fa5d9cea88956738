"""The models that run on the graph. The rest of the package reaches them through `door` alone."""

MODELS = ("slotted", "mixture", "marginal", "ltm")
