"""Look addresses up, through a service that the operator has named."""
