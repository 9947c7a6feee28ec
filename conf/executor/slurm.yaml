# Keeps `workers` Slurm jobs going, each a Dask worker that runs one trial at a time.
name: dask
cluster:
  # The class of the cluster, which gets all other keys of this block as its arguments.
  _target_: dask_jobqueue.SLURMCluster
  # The partition; null for the default.
  queue: null
  # The account that the jobs are charged to.
  account: null
  # The time limit of a job, which is then replaced. It must be longer than a trial.
  walltime: "12:00:00"
  # How many trials a job runs at a time.
  cores: 1
  # How many Dask workers a job has.
  processes: 1
  # The processors that a job asks for. If null, it follows threads.
  job_cpu: null
  # The memory that a job asks for, such as 20GB. If null, it follows memory_limit_mb.
  memory: null
  scheduler_options:
    # Where to open a dashboard without a password, such as 127.0.0.1:8787. If null, no port opens.
    dashboard_address: null
