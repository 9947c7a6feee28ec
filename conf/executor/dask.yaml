name: dask
# Of a running scheduler, such as tcp://127.0.0.1:8786
address: null
