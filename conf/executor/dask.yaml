# Sends the trials to a Dask cluster, or starts one with +executor.cluster._target_=CLASS
name: dask
# The address of a running scheduler, such as tls://HOST:8786
address: null
