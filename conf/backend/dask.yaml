# dask.distributed, from the `cluster` extra.
kind: dask
address: null  # a scheduler, such as tcp://HOST:8786; null starts a cluster on this machine
timeout: 30    # seconds to wait for the scheduler, and again for its first worker
