"""Hubs whose robots make rounds: several customers on a trip, and one charge for the day.

A van's route is its drop pass. `Task.chain` names the robot, and neighbouring tasks with the same `Task.option` are one
trip. Each route is priced with the van collecting its own robots; `exchange` then looks for better among all vans.
"""
