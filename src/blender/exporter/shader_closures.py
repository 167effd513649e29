"""The shader nodes that scatter light."""
