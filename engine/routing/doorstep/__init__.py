"""Vehicles that drive to every door: trucks, and electric vans that charge on the way."""
