"""Running the steps of one machine on the shards of a Dask cluster."""
