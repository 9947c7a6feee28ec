defaults:
  - _self_
  - family: binary  # or several: family=[complete,short]
  - solver: auto  # or several: solver=[paper,compact,auto]
  - executor: local
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

name: custom
# The run folder. The same command with the same folder finishes an interrupted run.
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
# default or full: picks the first or the second value of each ${scaled:...}.
scale: default
# A count, which means 0, 1, ..., or a list. A seed draws one instance.
seeds: 3
# Per trial, for building and solving.
time_limit: 10
# Per trial, over all its processes; null for none. A Slurm job's memory follows it.
memory_limit_mb: 8000
# Per trial.
threads: 1
# How often each instance is solved, with a new solver seed each time. The first is its own seed.
repeats: 1
# Trials at the same time, or the size of a cluster that the executor starts.
workers: 1
# Skip the larger sizes once a solver has failed every seed at a size.
skip_after_failure: true
# Whether the results also show the trials that earlier designs stored in the same run folder.
include_earlier: false
# Solvers whose stored trials are discarded and run again, such as paper or [auto,paper/cbc].
redo: null
# If set, a size or a list of sizes that replaces every family's own.
agents: null
# For the solvers paper, compact and lazy: gurobi, cbc, highs, scip, or a list of them.
backend: highs
# For the family file, the folder of instance files; for the library, that of the real markets.
folder: null
# Further columns, from functions of the instance and the allocation: +metrics.NAME=module.function
metrics: {}
# The column whose mean a job of a sweep returns to Hydra's sweeper; null for the mean time.
score: null

hydra:
  run:
    dir: .
  sweep:
    dir: ${out}
  output_subdir: null
  help:
    app_name: mindist_bench
    template: |
      Runs an experiment: every solver on every instance and seed. To solve one instance, or to
      look at a finished run, see `mindist --help`.

      Usage: python -m mindist_bench [+experiment=NAME] [KEY=VALUE ...]

      Examples:
        python -m mindist_bench +experiment=binary
        python -m mindist_bench +experiment=binary scale=full workers=2 out=outputs/long
        python -m mindist_bench family=plane 'solver=[compact,auto]' 'agents=[10,20]' seeds=5
        python -m mindist_bench +experiment=binary 'family.binary.seats=[2,3]' backend=scip

      Any list in a family's or solver's block is an axis of the design. Further:
        out=RUN               resume that run, or add to it
        --config-path RUN     repeat that run in a new folder
        --cfg job --resolve   show the settings, and run nothing
        --hydra-help          show Hydra's own flags, such as --multirun

      Experiments:
      ${experiments:}

      Groups, chosen by GROUP=NAME or GROUP=[NAME,NAME]:
      $APP_CONFIG_GROUPS
      Settings, changed by KEY=VALUE:
      $CONFIG
