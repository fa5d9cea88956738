"""The steps of the slotted model, compiled. Times are in steps and flows in vehicles a step."""
