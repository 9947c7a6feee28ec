# @package family.preflib
name: preflib
file: ???
