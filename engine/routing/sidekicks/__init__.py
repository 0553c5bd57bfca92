"""Drones that leave a moving truck and rejoin it.

A halt's tasks are its door, then its flights. `Task.chain` names the drone, and neighbouring tasks with the same
`Task.option` are one flight: the option is the customer at whose door it lands, `Drones.home`, or above that a loop.
"""
