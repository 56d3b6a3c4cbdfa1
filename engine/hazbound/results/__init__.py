"""These modules build the parts of a result from a solved study. `hazbound.formats` declares their types."""
