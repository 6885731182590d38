"""Planning a study, and running it on a Dask cluster."""
