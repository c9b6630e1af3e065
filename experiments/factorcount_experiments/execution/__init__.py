"""Where chunks are computed: this process, local workers, or a Dask cluster."""
