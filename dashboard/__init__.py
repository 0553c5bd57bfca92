"""The browser front end. It shows what the engine works out, and routes and prices nothing itself."""
