"""A package, so that the browser closes before other tests run: Playwright holds the event loop."""
