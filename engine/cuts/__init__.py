"""Families of valid inequalities, their separation routines, and the cutting-plane loop.

Each family has a module of its own, which states its inequality and source. `registry.py` lists
them, and `subtour.py` is the simplest. Cuts are written on the arc variables, so they fit every
arc formulation. Only `lone_request.py` and `start_time.py` need further variables.

In comments, "Aziez (15)" is equation (15) of Aziez et al. (2020), and "Ropke (27)" is equation (27)
of Ropke et al. (2007). The notation follows these papers:

    0, E        the depot, at the start and at the end of a route
    N           the stops: every node except 0 and E. A set or path holds only stops,
                unless its family says otherwise
    P_r, d_r    the pickups and the delivery of request r
    x(S)        the flow on the arcs inside S
    x(S : T)    the flow on the arcs from S to T
    ~S          the nodes outside S, including 0 and E
    S & T       the intersection of two sets. S + T is their union, and S - T their difference
    pi(S)       the predecessors of S: the pickups whose delivery is in S
    sigma(S)    the successors of S: the deliveries that have a pickup in S
    q(S), Q     the sum of the loads in S, and the capacity of a vehicle

The degree constraints say that one unit of flow enters and leaves each stop. So x(S) is |S| minus
the flow that leaves S, and many families can be separated by finding a minimum cut.
"""
