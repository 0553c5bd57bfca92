"""Routes of road vehicles, as every family keeps them: their storage, timing, pricing, and the moves on them."""
