# @package family.preflib
name: preflib
# The path of the PrefLib file, or a list of paths. It must be given.
file: ???
