"""Studies: a run for each instance, configuration and seed, on this machine or on a cluster.

`study_file` reads the study, `cases` finds its instances, and `jobs` lists its runs. `local` or
`cluster` carries them out. `folder` stores the `outcome` of each run, and the stored `results` are
turned into `tables` and `curves`.
"""
