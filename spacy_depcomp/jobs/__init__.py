"""Parse users' files: one as a stream, or many on processes or a Dask cluster."""
