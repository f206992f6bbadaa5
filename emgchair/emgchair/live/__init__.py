"""The live chair, as `drive` and `demo` run it."""
