"""The models that run on the graph. Each is a module with `run(graph, step, period) -> Solution`."""

MODELS = ("slotted", "mixture", "marginal", "ltm")
