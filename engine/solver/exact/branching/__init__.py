"""Branch and bound over sets of orders, with each vehicle's or robot's tour found by labelling.

Times are minutes since midnight, and a set of orders is a bit mask.
"""
