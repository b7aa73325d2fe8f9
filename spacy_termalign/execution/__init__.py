"""Running a pass over the partitions of a corpus: on all cores, or on Dask."""
