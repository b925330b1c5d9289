"""Many runs: instances times configurations times seeds, here or on a cluster.

A `study_file` is read, its `cases` are opened, and each `job` goes to a `local` process or to the
`cluster`. Its `outcome` is stored in the `folder`, whose `results` become `tables` and `curves`.
"""
