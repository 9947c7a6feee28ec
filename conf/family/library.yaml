# @package family.library
name: library
# Names, with * for anything; a series; or easy, hard, open, generated, real, all.
# The real markets are used only if `folder` holds them.
instances: all
