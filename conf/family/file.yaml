# @package family.file
name: file
# A path, a list of paths, or null for all instance files below `folder`.
file: null
