# Keeps `workers` Slurm jobs going, each a Dask worker that runs one trial at a time.
name: dask
cluster:
  _target_: dask_jobqueue.SLURMCluster
  queue: null
  account: null
  # A job that reaches it is replaced. It must be longer than a trial.
  walltime: "12:00:00"
  cores: 1
  processes: 1
  job_cpu: ${threads}
  memory: 10GB
  scheduler_options:
    dashboard_address: null
