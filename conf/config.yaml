defaults:
  - _self_
  # The generator of the instances, or several: family=[complete,short]
  - family: binary
  # What is compared: a solver, or several, as in solver=[paper,compact,auto]
  - solver: auto
  # Where the trials run: local, dask or slurm.
  - executor: local
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

# The run's name, in its report and in its default folder.
name: custom
# The run folder. The same command with the same folder finishes an interrupted run.
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
# Set it to full for an experiment's long version, which takes the second value of ${scaled:A,B}.
scale: default
# The seeds, each of which draws one instance: a list, or a count that means 0, 1 and so on.
seeds: 3
# The seconds that a trial has for building and solving.
time_limit: 10
# The memory of a trial, over all its processes; null for no limit. A Slurm job's memory follows it.
memory_limit_mb: 8000
# How many threads a trial may use.
threads: 1
# How often each instance is solved, with a new solver seed each time. The first is its own seed.
repeats: 1
# How many trials run at the same time, or the size of a cluster that the executor starts.
workers: 1
# Skip the larger sizes once a solver has failed every seed at a size.
skip_after_failure: true
# Whether the results also show the trials that earlier designs stored in the same run folder.
include_earlier: false
# Solvers whose stored trials are discarded and run again, such as paper or [auto,paper/cbc].
redo: null
# If set, a size or a list of sizes that replaces every family's own.
agents: null
# The MILP solver of every formulation: gurobi, cbc, highs, scip, pyomo:NAME, or a list of them.
backend: highs
# For the family file, the folder of instance files; for the library, that of the real markets.
folder: null
# Further columns, from functions of the instance and the allocation: +metrics.NAME=module.function
metrics: {}
# The column whose mean a job of a sweep returns to Hydra's sweeper; null for the mean time.
score: null

# Any block of a family or a solver may have the keys below. On the command line they need a +.

# The name of the built-in family that the block makes.
#family.NAME.name: null
# Instead of name, the import path of your own family. The block's other keys are its arguments.
#family.NAME._target_: null
# The name of the built-in method that the block runs.
#solver.NAME.method: null
# Instead of method, the import path of your own formulation or method.
#solver.NAME._target_: null
# What the solver optimises: fewest-moves, most-improved or welfare.
#solver.NAME.objective: fewest-moves
# Whether the solver seeks a proof. If not, it is not compared on time, and never skipped for want
# of one. For the built-in heuristics the default is false.
#solver.NAME.exact: true
# Whether the solver gets each instance without its priorities.
#solver.NAME.ignore_priorities: false
# Native parameters of a formulation's backend, as in +solver.paper.options.cbc.cuts=off
#solver.NAME.options: null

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
