"""The default model: one recurrent encoder under all the outputs."""
