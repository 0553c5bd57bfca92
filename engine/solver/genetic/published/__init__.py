"""The genetic algorithms as their papers give them. Each chromosome is decoded anew, and moves are drawn at random."""
