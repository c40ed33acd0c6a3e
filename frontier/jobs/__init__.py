"""The one way to run many jobs, on local processes or a Dask cluster, and to summarise their results."""
