"""The arc formulations. Each has one file, whose `build` lists its groups of constraints.

The notation is that of Aziez et al. (2020): x_ij is the flow on an arc, S_i the start of service,
[a_i, b_i] the time window, and Q_i the load after a stop. tau_ij stands for s_i + t_ij, the service
time at i plus the travel time to j. Comments such as `# Aziez (17)` name a paper and an equation.
"""
