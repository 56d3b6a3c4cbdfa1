"""These modules declare what a case says about a site."""
