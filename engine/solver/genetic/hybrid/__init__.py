"""Hybrid genetic search (after Prins 2004, and Vidal et al. 2012).

A member is a plan. Its chromosome is the giant tour: the tasks of all its routes in a row, each of which also says
whether the order is driven, flown or walked. A child's giant tour is crossed from two parents and split into routes.
The orders that it lacks are inserted, and local search takes it to a local optimum.
"""
